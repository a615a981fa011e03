package org.sallyport.capture;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.Negotiation;
import org.sallyport.core.secagree.IpsecOffer;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.secagree.Mechanism;
import org.sallyport.core.secagree.MechanismList;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.SecurityPolicy;

/**
 * Security-Client of SM1 and Security-Server of SM6, as they stand in the capture.
 *
 * @param client empty if the phone sent none, or the capture lacks it
 */
record SecurityHeaders(MechanismList client, MechanismList server) {
  private static final int MAX_SHOWN = 6;

  static MechanismList parse(String name, List<String> lines) throws Refusal {
    try {
      return MechanismList.parse(lines).signalling();
    } catch (MalformedHeaderException e) {
      throw malformed(name, e);
    }
  }

  static List<IpsecOffer> offers(String name, MechanismList list) throws Refusal {
    try {
      return list.ipsecOffers();
    } catch (MalformedHeaderException e) {
      throw malformed(name, e);
    }
  }

  private static Refusal malformed(String name, MalformedHeaderException e) {
    return new Refusal(
        AccessReason.MALFORMED_SECURITY_HEADER,
        name
            + " is malformed: "
            + Quoted.text(String.valueOf(e.getMessage()))
            + ". No SAs can be made from it. See the log of the "
            + (name.equals("Security-Server") ? "P-CSCF." : "phone."));
  }

  /** The server's entries that the phone has too. They need no SPIs, which a 494 lacks. */
  List<Mechanism> common() {
    return server.entries().stream()
        .filter(
            theirs ->
                client.isEmpty() || client.entries().stream().anyMatch(its -> fits(its, theirs)))
        .toList();
  }

  Refusal noCommonAlgorithm() {
    return new Refusal(
        AccessReason.NO_COMMON_ALGORITHM,
        "The phone has no algorithm in common with the P-CSCF. It offers "
            + describe(client)
            + "; the P-CSCF names "
            + describe(server)
            + ". Let the P-CSCF accept one of the phone's pairs.");
  }

  /** The phone takes the best of the server's entries that it has (TS 33.203 7.2). */
  Optional<AgreedSas> agree(Optional<Rand> rand) throws Refusal {
    List<Mechanism> ipsec =
        common().stream()
            .filter(entry -> entry.parameter("spi-s").or(() -> entry.parameter("spi")).isPresent())
            .toList();
    Optional<IpsecOffer> best =
        offers("Security-Server", new MechanismList(ipsec)).stream()
            .reduce((first, later) -> later.q() > first.q() ? later : first);
    if (best.isEmpty()) {
      return Optional.empty();
    }
    IpsecOffer chosen = best.get();
    Optional<SaEnd> ue =
        offers("Security-Client", client).stream()
            .filter(offer -> offer.end().isRelease5() == chosen.end().isRelease5())
            .min(Comparator.comparing(offer -> offer.transform() != chosen.transform()))
            .map(IpsecOffer::end);
    return Optional.of(new AgreedSas(chosen, ue, rand));
  }

  /** Both checks of TS 33.203 7.2 on SM7, with the first difference. */
  void verify(MechanismList securityVerify, MechanismList securityClient) throws Refusal {
    try {
      Negotiation.verify(
          server, securityVerify, client.isEmpty() ? securityClient : client, securityClient);
    } catch (Refusal mismatch) {
      throw new Refusal(
          mismatch.reason(),
          mismatch.reason() == AccessReason.SECURITY_VERIFY_MISMATCH
              ? "Security-Verify is not the Security-Server that the P-CSCF sent: "
                  + difference(server, securityVerify)
                  + ". Something on the path changed it, or the phone copies it wrongly. Switch off any SIP ALG on the path."
              : "Security-Client is not that of the first REGISTER: "
                  + difference(client, securityClient)
                  + ". Something on the path changed it, or the phone did.");
    }
  }

  private static String difference(MechanismList expected, MechanismList given) {
    if (expected.entries().size() != given.entries().size()) {
      return "it has "
          + given.entries().size()
          + " entries instead of "
          + expected.entries().size();
    }
    int at = 0;
    while (expected.entries().get(at).equals(given.entries().get(at))) {
      at++;
    }
    Mechanism was = expected.entries().get(at);
    Mechanism is = given.entries().get(at);
    return "entry " + (at + 1) + " has " + onlyIn(is, was) + " instead of " + onlyIn(was, is);
  }

  private static String onlyIn(Mechanism entry, Mechanism other) {
    String parameters =
        entry.parameters().entrySet().stream()
            .filter(parameter -> !other.parameters().entrySet().contains(parameter))
            .map(parameter -> parameter.getKey() + "=" + parameter.getValue())
            .collect(Collectors.joining(";"));
    if (!entry.name().equals(other.name())) {
      return Quoted.text(entry.name());
    }
    return parameters.isEmpty() ? "nothing" : Quoted.text(parameters);
  }

  /** A phone that sees no ealg in Security-Server selects null, whichever it offered. */
  private static boolean fits(Mechanism offered, Mechanism announced) {
    return offered.name().equals(announced.name())
        && offered.parameter("alg").equals(announced.parameter("alg"))
        && offered
            .parameter("mod")
            .orElse("trans")
            .equals(announced.parameter("mod").orElse("trans"))
        && announced
            .parameter("ealg")
            .map(offered.parameter("ealg").orElse("null")::equals)
            .orElse(true);
  }

  private static String describe(MechanismList list) {
    List<String> pairs = list.entries().stream().map(SecurityPolicy::describe).distinct().toList();
    return Quoted.text(pairs.stream().limit(MAX_SHOWN).collect(Collectors.joining(", ")), 200)
        + (pairs.size() > MAX_SHOWN ? " and " + (pairs.size() - MAX_SHOWN) + " more" : "");
  }
}
