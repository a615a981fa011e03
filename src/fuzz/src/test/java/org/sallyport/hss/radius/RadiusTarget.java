package org.sallyport.hss.radius;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SharedSecret;
import org.sallyport.fuzz.Target;

/** The attributes of an Accounting-Request, from a gateway that knows the secret. */
public final class RadiusTarget implements Target {
  private static final int HEADER = 20;
  private static final InetAddress GATEWAY = Addresses.parse("192.0.2.7");
  private static final SharedSecret SECRET =
      Settings.of(Map.of("radius-secret", "between the two"))
          .get(SettingKeys.RADIUS_SECRET)
          .orElseThrow();

  @Override
  public List<byte[]> seeds() {
    String imsi = "1a17000028af0111303031303130303030303030303031";
    return Stream.of(
            "280600000001"
                + imsi
                + "08060a2d0001"
                + "2c0361"
                + "0406c0000207"
                + "370665000000"
                + "290600000002",
            "280600000002"
                + "1f072b31353535"
                + "610c004020010db800010002"
                + "600a0000000000000001"
                + "1a09000028af0b03ff"
                + "21047879"
                + "200367")
        .map(HexFormat.of()::parseHex)
        .toList();
  }

  @Override
  public boolean check(byte[] attributes) throws GeneralSecurityException {
    ByteBuffer packet = ByteBuffer.allocate(HEADER + attributes.length);
    packet.put((byte) 4).put((byte) 1).putShort((short) packet.capacity()).put(HEADER, attributes);
    MessageDigest md5 = MessageDigest.getInstance("MD5");
    md5.update(packet.array());
    byte[] signed = packet.put(4, md5.digest(SECRET.bytes())).array();

    byte[] changed = signed.clone();
    changed[Math.floorMod(Arrays.hashCode(attributes), changed.length)] ^= 1;
    assertThat(decode(changed)).as("changed").isEmpty();
    assertThat(decode(attributes)).as("made without the secret").isEmpty();

    Optional<AccountingRequest> request = decode(signed);
    request.ifPresent(
        read ->
            assertThat(read.response(SECRET).length)
                .as("no answer is larger")
                .isLessThanOrEqualTo(signed.length));
    return request.filter(RadiusTarget::isReadable).isPresent();
  }

  private static Optional<AccountingRequest> decode(byte[] datagram) {
    try {
      return Optional.of(AccountingRequest.decode(datagram, GATEWAY, SECRET));
    } catch (Refusal refused) {
      return Optional.empty();
    }
  }

  private static boolean isReadable(AccountingRequest request) {
    request.sent();
    try {
      request.status();
      request.accountingUser();
      request.isLastContext();
      request.bearer(true).ifPresent(bearer -> assertThat(bearer.session()).doesNotContain("\0"));
      return true;
    } catch (IllegalArgumentException refused) {
      return false;
    }
  }
}
