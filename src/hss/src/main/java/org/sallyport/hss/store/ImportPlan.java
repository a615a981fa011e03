package org.sallyport.hss.store;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.hss.subscriber.DerivedMsisdn;
import org.sallyport.hss.subscriber.Identities;
import org.sallyport.hss.subscriber.RowError;
import org.sallyport.hss.subscriber.SimKind;
import org.sallyport.hss.subscriber.Subscription;
import org.sallyport.hss.subscriber.Subscription.Part;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.StoreException;

/** What a batch would change in the stored subscribers, or why it may not. */
final class ImportPlan {
  private static final int IMSIS_SHOWN = 20;

  final List<Subscription> added = new ArrayList<>();
  final List<Subscription> updated = new ArrayList<>();
  final List<RowError> errors = new ArrayList<>();

  private final List<Imsi> replacedKeys = new ArrayList<>();
  private final List<Imsi> replacedPasswords = new ArrayList<>();
  private final List<Imsi> derivedMsisdns = new ArrayList<>();
  private final List<Identities> renamed = new ArrayList<>();
  private final Map<String, Imsi> owners = new HashMap<>();
  private final SharedNumbers numbers = new SharedNumbers();
  private final Sealer sealer;
  private final String domain;

  /**
   * @param stored at least those that share a name with the batch
   */
  ImportPlan(
      List<Subscription> batch, Map<Imsi, SubscriberRow> stored, Sealer sealer, String domain) {
    this.sealer = sealer;
    this.domain = domain;
    Map<Imsi, SubscriberRow> others = new HashMap<>(stored);
    batch.forEach(given -> others.remove(given.identities().imsi()));
    others.forEach(
        (imsi, row) -> {
          row.identities().claims(domain).forEach(c -> owners.put(c.name(), imsi));
          numbers.addStored(row.identities());
        });
    for (Subscription given : batch) {
      SubscriberRow row = stored.get(given.identities().imsi());
      if (row == null) {
        added.add(given);
        check(given, Optional.empty());
      } else {
        update(given, row);
      }
    }
  }

  /** Those who give up a name that another of the batch takes. */
  Set<Imsi> releasingIdentities() {
    return renamed.stream()
        .filter(
            before ->
                before.claims(domain).stream()
                    .map(claim -> owners.getOrDefault(claim.name(), before.imsi()))
                    .anyMatch(owner -> !owner.equals(before.imsi())))
        .map(Identities::imsi)
        .collect(Collectors.toSet());
  }

  /** Whose secrets are replaced, and who gets a number that the file did not give. */
  List<String> notes(boolean dryRun) {
    String verb = dryRun ? "would replace" : "replaced";
    return Stream.of(
            replaced(verb + " the SIM keys", replacedKeys),
            replaced(verb + " the password", replacedPasswords),
            derivedNote(),
            numbers.note())
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<String> replaced(String what, List<Imsi> owners) {
    int more = owners.size() - IMSIS_SHOWN;
    return owners.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The import %s of %d of the subscribers: %s%s."
                .formatted(
                    what,
                    owners.size(),
                    owners.stream()
                        .limit(IMSIS_SHOWN)
                        .map(Imsi::digits)
                        .collect(Collectors.joining(", ")),
                    more > 0 ? " and " + more + " more" : ""));
  }

  private Optional<String> derivedNote() {
    return derivedMsisdns.stream()
        .findFirst()
        .map(
            first ->
                ("The file has no MSISDN for %d of the subscribers. Each gets %s: call %s at %s."
                        + " To give them other numbers, import a file with the columns imsi,msisdn.")
                    .formatted(
                        derivedMsisdns.size(),
                        DerivedMsisdn.RULE,
                        first,
                        DerivedMsisdn.of(first).telImpu()));
  }

  private void update(Subscription given, SubscriberRow row) {
    Optional<Subscription> intact = opened(row);
    Subscription before = intact.orElseGet(() -> row.subscription(Optional.empty()));
    Subscription after = over(given, before);
    check(after, before.identities().msisdn());
    if (given.unstated().contains(Part.PASSWORD)
        && before.hashes().isPresent()
        && !after.identities().ownImpi().equals(before.identities().ownImpi())) {
      refuse(
          given,
          "impi",
          "the stored password was hashed with another IMPI",
          "Add the column password");
    }
    if (intact.isEmpty() || !SubscriberRow.holds(before, after, domain)) {
      updated.add(after);
      if (before.k().isPresent()
          && !(before.k().equals(after.k()) && before.opc().equals(after.opc()))) {
        replacedKeys.add(after.identities().imsi());
      }
      if (before.hashes().isPresent() && !SubscriberRow.samePassword(before, after, domain)) {
        replacedPasswords.add(after.identities().imsi());
      }
    }
    if (!before.identities().equals(after.identities())) {
      renamed.add(before.identities());
    }
  }

  /** An import is how damaged secrets are replaced, so they count as none. */
  private Optional<Subscription> opened(SubscriberRow row) {
    try {
      return Optional.of(row.subscription(Optional.of(sealer)));
    } catch (StoreException damaged) {
      return Optional.empty();
    }
  }

  /** What the file states, and for the rest what is stored. */
  private static Subscription over(Subscription given, Subscription stored) {
    Function<Part, Subscription> source = part -> given.unstated().contains(part) ? stored : given;
    Optional<Impu> impu = source.apply(Part.IMPU).identities().extraImpu();
    Optional<Msisdn> msisdn = source.apply(Part.MSISDN).identities().msisdn();
    return new Subscription(
        given.place(),
        new Identities(
            given.identities().imsi(),
            msisdn.isEmpty() && impu.isEmpty() ? given.identities().msisdn() : msisdn,
            source.apply(Part.IMPI).identities().ownImpi(),
            impu),
        source.apply(Part.SIM).sim(),
        source.apply(Part.KEYS).k(),
        source.apply(Part.KEYS).opc(),
        source.apply(Part.AMF).amf(),
        given.sqn(),
        given.password(),
        source.apply(Part.PASSWORD).hashes(),
        source.apply(Part.EARLY_IMS).earlyIms(),
        given.unstated());
  }

  private void check(Subscription after, Optional<Msisdn> numberBefore) {
    Identities names = after.identities();
    if (after.lacksKeys()) {
      refuse(
          after,
          "ki",
          "the file has no keys, and none are stored for this IMSI",
          "Import the file with its ki and opc first; an export has them only with --with-keys");
    } else if (after.sim() == SimKind.NONE
        && after.password().isEmpty()
        && after.hashes().isEmpty()) {
      refuse(after, "password", "the subscriber has neither a SIM nor a password", "Add one");
    }
    boolean derivedMsisdn =
        after.unstated().contains(Part.MSISDN)
            && numberBefore.isEmpty()
            && names.msisdn().isPresent();
    if (derivedMsisdn) {
      derivedMsisdns.add(names.imsi());
    }
    if (!numbers.add(names, derivedMsisdn, !names.msisdn().equals(numberBefore))) {
      refuse(
          after,
          "msisdn",
          "more than " + SharedNumbers.MAX_SIMS + " SIMs would share it",
          "Give each SIM its own number");
    } else {
      claim(after, derivedMsisdn);
    }
  }

  private void claim(Subscription after, boolean derivedMsisdn) {
    Identities names = after.identities();
    for (Identities.Claim claim : names.claims(domain)) {
      Imsi owner = owners.putIfAbsent(claim.name(), names.imsi());
      boolean isShared =
          owner != null && claim.column().equals("msisdn") && numbers.isShared(names, owner);
      if (owner != null && !owner.equals(names.imsi()) && !isShared) {
        if (derivedMsisdn && claim.column().equals("msisdn")) {
          refuse(
              after,
              "msisdn",
              "there is none, and " + DerivedMsisdn.RULE + " belongs to the subscriber " + owner,
              "Give this one an msisdn");
        } else {
          refuse(
              after,
              claim.column(),
              "it belongs to the subscriber " + owner,
              "Use another, or change or remove that subscriber");
        }
        return;
      }
    }
  }

  private void refuse(Subscription given, String column, String cause, String cure) {
    errors.add(new RowError(given.place(), column, cause, cure));
  }
}
