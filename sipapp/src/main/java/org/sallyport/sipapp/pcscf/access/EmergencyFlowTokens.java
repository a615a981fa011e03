package org.sallyport.sipapp.pcscf.access;

import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;

/**
 * Senders that are not registered. All that they can have is an emergency dialog, so their flow
 * token holds their address, under a signature, and nothing is stored.
 */
final class EmergencyFlowTokens {
  private static final String PREFIX = "sos.";

  private final DialogKey key = DialogKey.random(new SecureRandom());

  NonIpsecChannel channel(Flow way) {
    return new NonIpsecChannel(way, Optional.empty(), Optional.empty(), () -> owner(way));
  }

  private DialogOwner owner(Flow way) {
    String place =
        String.join(
            " ",
            way.transport().name(),
            Addresses.text(way.local().getAddress()),
            Integer.toString(way.local().getPort()),
            Addresses.text(way.remote().getAddress()),
            Integer.toString(way.remote().getPort()),
            Long.toString(way.connection()));
    String encoded =
        Base64.getUrlEncoder()
            .withoutPadding()
            .encodeToString(place.getBytes(StandardCharsets.UTF_8));
    FlowToken flowToken = new FlowToken(PREFIX + encoded + "." + key.sign(List.of(encoded)));
    return new DialogOwner(flowToken, key);
  }

  Optional<UeChannel> towards(FlowToken flowToken) {
    String[] parts = flowToken.text().split("\\.");
    if (!flowToken.text().startsWith(PREFIX)
        || parts.length != 3
        || !key.signed(List.of(parts[1]), parts[2])) {
      return Optional.empty();
    }
    String[] place =
        new String(Base64.getUrlDecoder().decode(parts[1]), StandardCharsets.UTF_8).split(" ");
    return Optional.of(
        channel(
            new Flow(
                Transport.valueOf(place[0]),
                socket(place[1], place[2]),
                socket(place[3], place[4]),
                Long.parseLong(place[5]))));
  }

  private static InetSocketAddress socket(String address, String port) {
    return new InetSocketAddress(Addresses.parse(address), Integer.parseInt(port));
  }
}
