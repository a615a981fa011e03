package org.sallyport.core.secagree;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;

/**
 * The P-CSCF's side of the choice of mechanism and algorithms (TS 33.203 7.2, O.2.2).
 *
 * @param order empty if IPsec is not allowed
 * @param mode the only one that is accepted and announced
 */
public record SecurityPolicy(
    List<Transform> order,
    Confidentiality confidentiality,
    boolean legacy,
    boolean release5,
    boolean tls,
    Mode mode) {
  private static final int FIRST_Q = 900;
  private static final int Q_STEP = 50;

  /** Below every pair of IPsec. */
  private static final Mechanism TLS = new Mechanism("tls", Map.of("q", "0.1"));

  public SecurityPolicy(
      List<Transform> order,
      Confidentiality confidentiality,
      boolean legacy,
      boolean release5,
      boolean tls) {
    this(order, confidentiality, legacy, release5, tls, Mode.TRANSPORT);
  }

  /** The same for a phone that needs that mode (TS 33.203 M.7.2). */
  public SecurityPolicy in(Mode needed) {
    return needed == mode
        ? this
        : new SecurityPolicy(order, confidentiality, legacy, release5, tls, needed);
  }

  /** Whether sec-agree can lead anywhere. */
  public boolean agrees() {
    return tls || !order.isEmpty();
  }

  /** TLS is for a phone that offers it, and has no pair of IPsec in common with us. */
  public boolean choosesTls(MechanismList client) throws Refusal {
    return tls
        && client.signalling().entries().stream().anyMatch(entry -> entry.name().equals(TLS.name()))
        && match(offers(client)).isEmpty();
  }

  /** The pairs that we accept, best first. */
  public List<Transform> priorities() {
    List<Transform> accepted = new ArrayList<>(order.size());
    for (Transform pair : order) {
      if ((legacy || !pair.isLegacy())
          && (confidentiality == Confidentiality.PREFERRED
              || pair.encrypts() == (confidentiality == Confidentiality.REQUIRED))) {
        accepted.add(pair);
      }
    }
    return Collections.unmodifiableList(accepted);
  }

  /** The first pair on our own list that the UE has too, whatever its order or {@code q}. */
  public IpsecOffer select(MechanismList client) throws Refusal {
    List<IpsecOffer> offers = offers(client);
    Optional<IpsecOffer> chosen = match(offers);
    if (chosen.isEmpty()) {
      throw new Refusal(
          AccessReason.NO_COMMON_ALGORITHM,
          explain(client, offers),
          Map.of("Security-Server", announcement().toString()));
    }
    SaEnd end = chosen.get().end();
    if (end.portC().isStandardSip() || end.portS().isStandardSip()) {
      throw new Refusal(
          AccessReason.UNACCEPTABLE_OFFER,
          "The phone offers 5060 or 5061 as a protected port (TS 33.203 7.1).");
    }
    if (end.isRelease5() && !end.spiS().hasTopBit()) {
      throw new Refusal(
          AccessReason.UNACCEPTABLE_OFFER,
          "In the Release 5 form, the phone's SPI must have its top bit set.");
    }
    return chosen.get();
  }

  /** Security-Server of SM6. It is the whole list, so that a shortened offer comes to light. */
  public MechanismList securityServer(SaEnd ours) {
    List<Mechanism> entries = new ArrayList<>();
    for (Transform pair : priorities()) {
      String q =
          BigDecimal.valueOf(FIRST_Q - (long) Q_STEP * entries.size(), 3)
              .stripTrailingZeros()
              .toPlainString();
      Mechanism entry = Mechanism.ipsec(pair, ours, mode).with("q", q);
      entries.add(confidentiality == Confidentiality.NEVER ? entry.without("ealg") : entry);
    }
    if (tls) {
      entries.add(TLS);
    }
    return new MechanismList(entries);
  }

  /** Security-Server when no SAs are made: the same list, without SPIs or ports. */
  public MechanismList announcement() {
    SaEnd any = new SaEnd(new Spi(1), new Spi(2), new ClientPort(1), new ServerPort(2));
    return new MechanismList(
        securityServer(any).entries().stream()
            .map(
                entry ->
                    entry.without("spi-c").without("spi-s").without("port-c").without("port-s"))
            .toList());
  }

  private static List<IpsecOffer> offers(MechanismList client) throws Refusal {
    try {
      return client.ipsecOffers();
    } catch (MalformedHeaderException e) {
      throw new Refusal(
          AccessReason.MALFORMED_SECURITY_HEADER,
          "Security-Client is malformed: " + e.getMessage() + ".");
    }
  }

  private Optional<IpsecOffer> match(List<IpsecOffer> offers) {
    List<IpsecOffer> usable = new ArrayList<>(offers);
    usable.removeIf(offer -> offer.mode() != mode || (!release5 && offer.end().isRelease5()));
    usable.sort(Comparator.comparing(offer -> offer.end().isRelease5()));
    for (Transform ours : priorities()) {
      for (IpsecOffer offer : usable) {
        // A UE that sees no ealg in Security-Server selects null, whichever it offered.
        boolean byIntegrity =
            confidentiality == Confidentiality.NEVER
                && offer.transform().integrity() == ours.integrity();
        if (offer.transform() == ours || byIntegrity) {
          return Optional.of(new IpsecOffer(ours, offer.end(), offer.q(), mode));
        }
      }
    }
    return Optional.empty();
  }

  private String explain(MechanismList client, List<IpsecOffer> offers) {
    String cure = "";
    if (new SecurityPolicy(order, confidentiality, true, release5, tls, mode)
        .match(offers)
        .isPresent()) {
      cure = " Set legacy-algorithms=true to admit it.";
    } else if (new SecurityPolicy(order, confidentiality, true, true, tls, mode)
        .match(offers)
        .isPresent()) {
      cure = " It uses the Release 5 form; set release5=true to admit it.";
    } else if (new SecurityPolicy(order, Confidentiality.PREFERRED, legacy, release5, tls, mode)
        .match(offers)
        .isPresent()) {
      cure = " Set confidentiality=preferred to admit it.";
    }
    List<String> offered =
        client.signalling().entries().stream().map(SecurityPolicy::describe).distinct().toList();
    return "The phone has no algorithm in common with us."
        + cure
        + " It offers "
        + offered
        + "; we accept "
        + priorities()
        + (mode == Mode.TRANSPORT ? "" : " in " + mode.token())
        + (tls ? " and tls." : ".");
  }

  public static String describe(Mechanism entry) {
    String mode =
        entry
            .parameter("mod")
            .filter(given -> !given.equals("trans"))
            .map(given -> " in " + given)
            .orElse("");
    return entry
        .parameter("alg")
        .map(alg -> alg + "/" + entry.parameter("ealg").orElse("null") + mode)
        .orElse(entry.name());
  }
}
