package org.sallyport.hss.file;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.identity.Imsi;
import org.sallyport.hss.subscriber.SimKind;
import org.sallyport.hss.subscriber.Subscription;

/** What is no error in a file, but would likely keep its phones from registering. */
final class Warnings {
  private Warnings() {}

  static List<String> about(List<Subscription> all, String domain) {
    List<String> warnings = new ArrayList<>();
    otherNetwork(all, domain).ifPresent(warnings::add);
    sharedOpc(all).ifPresent(warnings::add);
    return warnings;
  }

  /** Without an ISIM, a phone takes its domain from its IMSI (TS 23.003 13.2). */
  private static Optional<String> otherNetwork(List<Subscription> all, String domain) {
    List<Imsi> otherNetworks =
        all.stream()
            .filter(one -> one.sim() != SimKind.NONE && one.identities().ownImpi().isEmpty())
            .map(one -> one.identities().imsi())
            .filter(
                imsi -> !imsi.homeDomain(2).equals(domain) && !imsi.homeDomain(3).equals(domain))
            .toList();
    if (otherNetworks.isEmpty() || !domain.endsWith(".3gppnetwork.org")) {
      return Optional.empty();
    }
    Imsi first = otherNetworks.get(0);
    return Optional.of(
        ("The domain %s does not fit %d of the IMSIs, such as %s, so their phones will ask for another."
                + " Run with --set domain=%s (or %s, if the MNC has three digits).")
            .formatted(
                domain, otherNetworks.size(), first, first.homeDomain(2), first.homeDomain(3)));
  }

  /** OPc is derived from Ki (TS 35.206 4.1), so one value for different Ki looks like OP. */
  private static Optional<String> sharedOpc(List<Subscription> all) {
    List<Subscription> sims =
        all.stream().filter(one -> one.sim() == SimKind.MILENAGE && !one.lacksKeys()).toList();
    boolean suspect =
        sims.stream().allMatch(one -> one.opc().equals(sims.get(0).opc()))
            && sims.stream().anyMatch(one -> !one.k().equals(sims.get(0).k()));
    return suspect
        ? Optional.of(
            "All SIMs have the same OPc but not the same Ki. If that value is in fact OP, name it op and import again.")
        : Optional.empty();
  }
}
