package org.sallyport.phone.load;

import java.util.Comparator;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.secagree.IpsecOffer;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.secagree.MechanismList;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.io.Flow;

/** One Security-Client (TS 33.203 7.2), with the six pairs that handsets usually offer. */
record SecurityClientOffer(SaEnd end) {
  static final String REQUIRED = "Require: sec-agree\r\nProxy-Require: sec-agree\r\n";

  private static final List<Transform> PAIRS =
      List.of(
          Transform.SHA1_AES,
          Transform.SHA1_3DES,
          Transform.SHA1_NULL,
          Transform.MD5_AES,
          Transform.MD5_3DES,
          Transform.MD5_NULL);
  private static final int FIRST_PORT = 10_000;
  private static final int PORT_PAIRS = 10_000;

  /** With new ports and SPIs; only a protected offer keeps port_us (7.4.0). */
  static SecurityClientOffer next(PhoneState phone, @Nullable SaSet current) {
    int port = FIRST_PORT + 2 * (phone.offers++ % PORT_PAIRS);
    long spi = ThreadLocalRandom.current().nextLong(Spi.TOP_BIT, (1L << 32) - 1);
    return new SecurityClientOffer(
        new SaEnd(
            new Spi(spi),
            new Spi(spi + 1),
            new ClientPort(port),
            current == null ? new ServerPort(port + 1) : current.ue().portS()));
  }

  String line() {
    String ours =
        (";spi-c=" + end.spiC() + ";spi-s=" + end.spiS())
            + (";port-c=" + end.portC().number() + ";port-s=" + end.portS().number());
    StringJoiner line = new StringJoiner(", ", "Security-Client: ", "\r\n");
    for (Transform pair : PAIRS) {
      line.add(
          "ipsec-3gpp;alg="
              + pair.integrity().token()
              + ";ealg="
              + pair.encryption().token()
              + ours);
    }
    return line.toString();
  }

  /** The P-CSCF's best pair that we offered too. */
  SaSet agree(List<String> securityServer, Flow flow, SessionKeys keys)
      throws MalformedHeaderException {
    IpsecOffer best =
        MechanismList.parse(securityServer).ipsecOffers().stream()
            .filter(offer -> PAIRS.contains(offer.transform()))
            .max(Comparator.comparingInt(IpsecOffer::q))
            .orElseThrow(
                () -> new MalformedHeaderException("Security-Server has no pair that we offered"));
    return new SaSet(
        flow.local().getAddress(),
        end,
        flow.remote().getAddress(),
        best.end(),
        best.transform(),
        keys);
  }
}
