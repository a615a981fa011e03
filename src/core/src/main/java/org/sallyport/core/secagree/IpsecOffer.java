package org.sallyport.core.secagree;

import java.math.BigDecimal;
import java.util.Optional;
import java.util.regex.Pattern;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.text.Digits;

/**
 * One usable {@code ipsec-3gpp} entry (TS 33.203 Annex H; RFC 3329 Appendix A for Release 5).
 *
 * @param q the preference in thousandths; zero if the entry has none
 */
public record IpsecOffer(Transform transform, SaEnd end, int q, Mode mode) {

  private static final Pattern QVALUE = Pattern.compile("0(\\.[0-9]{1,3})?|1");

  public IpsecOffer(Transform transform, SaEnd end, int q) {
    this(transform, end, q, Mode.TRANSPORT);
  }

  /** Empty if the entry is for another mechanism, protocol or mode, or an unknown algorithm. */
  static Optional<IpsecOffer> of(Mechanism entry) throws MalformedHeaderException {
    if (!entry.name().equals(Mechanism.IPSEC_3GPP) || entry.isMediasec()) {
      return Optional.empty();
    }
    Optional<Integrity> alg = Integrity.of(required(entry, "alg"));
    Optional<Encryption> ealg = Encryption.of(entry.parameter("ealg").orElse("null"));
    Optional<Transform> transform = alg.flatMap(a -> ealg.flatMap(e -> Transform.of(a, e)));
    Optional<Mode> mode = Mode.of(entry.parameter("mod").orElse("trans"));
    boolean release5 = entry.parameter("spi").isPresent() && entry.parameter("spi-c").isEmpty();
    if (transform.isEmpty()
        || !entry.parameter("prot").orElse("esp").equals("esp")
        || mode.isEmpty()
        || (release5 && mode.get() != Mode.TRANSPORT)) {
      return Optional.empty();
    }
    return Optional.of(
        new IpsecOffer(
            transform.get(), release5 ? release5End(entry) : end(entry), q(entry), mode.get()));
  }

  private static SaEnd end(Mechanism entry) throws MalformedHeaderException {
    SaEnd end =
        new SaEnd(
            spi(entry, "spi-c"),
            spi(entry, "spi-s"),
            new ClientPort(port(entry, "port-c")),
            new ServerPort(port(entry, "port-s")));
    // TS 33.203 7.2: "two unique ports" and "two unique SPIs".
    if (end.spiC().equals(end.spiS())) {
      throw new MalformedHeaderException("spi-c and spi-s are the same");
    }
    if (end.portC().number() == end.portS().number()) {
      throw new MalformedHeaderException("port-c and port-s are the same");
    }
    return end;
  }

  private static SaEnd release5End(Mechanism entry) throws MalformedHeaderException {
    Spi spi = spi(entry, "spi");
    int inbound = port(entry, "port1");
    int outbound = entry.parameter("port2").isPresent() ? port(entry, "port2") : inbound;
    return new SaEnd(spi, spi, new ClientPort(outbound), new ServerPort(inbound));
  }

  private static int q(Mechanism entry) throws MalformedHeaderException {
    String q = entry.parameters().get("q");
    if (q == null) {
      return 0;
    }
    if (!QVALUE.matcher(q).matches()) {
      throw new MalformedHeaderException("q is not between 0 and 1");
    }
    return new BigDecimal(q).movePointRight(3).intValueExact();
  }

  private static Spi spi(Mechanism entry, String name) throws MalformedHeaderException {
    return new Spi(number(entry, name, 0xFFFF_FFFFL));
  }

  private static int port(Mechanism entry, String name) throws MalformedHeaderException {
    return (int) number(entry, name, 65535);
  }

  private static long number(Mechanism entry, String name, long max)
      throws MalformedHeaderException {
    String text = required(entry, name);
    long value = Digits.are(text, 10) ? Long.parseLong(text) : 0;
    if (value < 1 || value > max) {
      throw new MalformedHeaderException(name + " is not a number from 1 to " + max);
    }
    return value;
  }

  private static String required(Mechanism entry, String name) throws MalformedHeaderException {
    String value = entry.parameters().getOrDefault(name, "");
    if (value.isEmpty()) {
      throw new MalformedHeaderException("an ipsec-3gpp entry has no " + name);
    }
    return value;
  }
}
