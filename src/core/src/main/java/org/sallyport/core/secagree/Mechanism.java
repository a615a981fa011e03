package org.sallyport.core.secagree;

import java.util.Map;
import java.util.Optional;
import org.sallyport.core.text.HeaderParameters;

/**
 * One entry of Security-Client, Security-Server or Security-Verify (RFC 3329 2.2), in normal form:
 * names and tokens in lower case, numbers without needless zeros. Two entries are equal whatever
 * the order of their parameters. A parameter without a value has the empty one.
 */
public record Mechanism(String name, Map<String, String> parameters) {
  public static final String IPSEC_3GPP = "ipsec-3gpp";

  public Mechanism {
    HeaderParameters<String> given = HeaderParameters.of(parameters);
    // A phone may compare this one token letter by letter, so it keeps Annex H's capitals.
    parameters =
        "udp-enc-tun".equals(given.get("mod")) ? given.with("mod", Mode.UDP_TUNNEL.token()) : given;
  }

  /** An {@code ipsec-3gpp} entry for ESP in transport mode, in the form that {@code end} has. */
  public static Mechanism ipsec(Transform transform, SaEnd end) {
    return ipsec(transform, end, Mode.TRANSPORT);
  }

  public static Mechanism ipsec(Transform transform, SaEnd end, Mode mode) {
    HeaderParameters.Builder<String> parameters = new HeaderParameters.Builder<>(8);
    parameters.add("alg", transform.integrity().token());
    parameters.add("ealg", transform.encryption().token());
    parameters.add("prot", "esp");
    parameters.add("mod", mode.token());
    if (end.isRelease5()) {
      parameters.add("spi", end.spiS().toString());
      parameters.add("port1", end.portS().toString());
      parameters.add("port2", end.portC().toString());
    } else {
      parameters.add("spi-c", end.spiC().toString());
      parameters.add("spi-s", end.spiS().toString());
      parameters.add("port-c", end.portC().toString());
      parameters.add("port-s", end.portS().toString());
    }
    return new Mechanism(IPSEC_3GPP, parameters.build());
  }

  public Optional<String> parameter(String parameter) {
    return Optional.ofNullable(parameters.get(parameter));
  }

  public Mechanism with(String parameter, String value) {
    return new Mechanism(name, HeaderParameters.of(parameters).with(parameter, value));
  }

  public Mechanism without(String parameter) {
    return new Mechanism(name, HeaderParameters.of(parameters).without(parameter));
  }

  /** Such entries are about media, not signalling (TS 24.229 7.2A.7). */
  public boolean isMediasec() {
    return parameters.containsKey("mediasec");
  }

  @Override
  public String toString() {
    return print(new StringBuilder()).toString();
  }

  StringBuilder print(StringBuilder text) {
    text.append(name);
    parameters.forEach(
        (key, value) ->
            text.append(';').append(key).append(value.isEmpty() ? "" : "=").append(value));
    return text;
  }
}
