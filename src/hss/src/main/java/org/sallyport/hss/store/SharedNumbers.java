package org.sallyport.hss.store;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.hss.subscriber.Identities;

/**
 * Who would have each number after an import. Several SIMs may share one that was given to each.
 */
final class SharedNumbers {
  /** All of them ring. Far more is a column that was filled down by mistake. */
  static final int MAX_SIMS = 16;

  private static final int SHOWN = 10;

  private final Map<Msisdn, Imsi> first = new HashMap<>();

  /** Only for a number that has several, since a file may have a million rows. */
  private final Map<Msisdn, List<Imsi>> several = new LinkedHashMap<>();

  private final Set<Imsi> derived = new HashSet<>();
  private final Set<Msisdn> given = new HashSet<>();

  void addStored(Identities names) {
    add(names, false, false);
  }

  /**
   * @param isDerived whether the number comes from the IMSI, and so is shared only by accident
   * @param isNew whether the subscriber did not have it before
   * @return false if too many have it
   */
  boolean add(Identities names, boolean isDerived, boolean isNew) {
    Msisdn number = names.msisdn().orElse(null);
    if (number == null) {
      return true;
    }
    if (isDerived) {
      derived.add(names.imsi());
    }
    if (isNew) {
      given.add(number);
    }
    Imsi earlier = first.putIfAbsent(number, names.imsi());
    if (earlier == null) {
      return true;
    }
    List<Imsi> owners = several.computeIfAbsent(number, any -> new ArrayList<>(List.of(earlier)));
    return owners.size() < MAX_SIMS && owners.add(names.imsi());
  }

  /** Whether both have been given this subscriber's number. */
  boolean isShared(Identities names, Imsi other) {
    return !derived.contains(names.imsi())
        && !derived.contains(other)
        && names.msisdn().map(several::get).filter(owners -> owners.contains(other)).isPresent();
  }

  Optional<String> note() {
    List<Msisdn> shared = several.keySet().stream().filter(given::contains).toList();
    return shared.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "Several SIMs share a number, and all of them will ring: "
                + shared.stream()
                    .limit(SHOWN)
                    .map(
                        number ->
                            number
                                + " ("
                                + several.getOrDefault(number, List.of()).stream()
                                    .map(Imsi::digits)
                                    .collect(Collectors.joining(", "))
                                + ")")
                    .collect(Collectors.joining("; "))
                + (shared.size() > SHOWN
                    ? "; and " + (shared.size() - SHOWN) + " more numbers."
                    : "."));
  }
}
