package org.sallyport.state.sa;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.esp.WindowEdges;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;

/**
 * A standby's copy of the stored phones. Their current sets are installed already, with the
 * sequence numbers of the next epoch, so that a takeover has only the last changes to make. Without
 * the address they carry nothing. One thread at a time.
 */
final class SaReplica {
  private static final Logger LOG = System.getLogger(SaReplica.class.getName());

  private final SaRows rows;
  private final ReplayWindows windows;
  private final Predicate<StoredSet> isWanted;
  private final Map<ContactKey, Copy> copies = new HashMap<>();

  private record Installation(SaSet set, SequenceRange outbound, long firstEpoch) {}

  private static final class Copy {
    String version = "";
    StoredPhone phone;
    @Nullable Installation installed;
    WindowEdges edges = WindowEdges.NONE;
    boolean hasFailed;

    Copy(StoredPhone phone) {
      this.phone = phone;
    }
  }

  SaReplica(SaRows rows, ReplayWindows windows, Predicate<StoredSet> isWanted) {
    this.rows = rows;
    this.windows = windows;
    this.isWanted = isWanted;
  }

  /** It is exact only if nobody writes meanwhile. Otherwise the next call mends it. */
  void catchUp(Ipsec ipsec, long epoch) throws IpsecException {
    Map<ContactKey, ReplayWindows.Stored> stored = windows.all();
    readChanged(stored);
    Set<SaSet> lost = Set.copyOf(ipsec.takeLostSets());
    // All removals come first, since a newcomer may have the ports of a set that has gone.
    Map<ContactKey, Installation> wanted = new HashMap<>();
    for (Map.Entry<ContactKey, Copy> entry : copies.entrySet()) {
      Copy copy = entry.getValue();
      Optional.ofNullable(stored.get(entry.getKey()))
          .flatMap(ReplayWindows.Stored::window)
          .flatMap(window -> installation(copy.phone, window, epoch))
          .ifPresent(installation -> wanted.put(entry.getKey(), installation));
      if (copy.installed != null
          && (!copy.installed.equals(wanted.get(entry.getKey()))
              || lost.contains(copy.installed.set()))) {
        ipsec.remove(copy.installed.set());
        copy.installed = null;
      }
    }
    copies.keySet().retainAll(stored.keySet());
    for (Map.Entry<ContactKey, Installation> entry : wanted.entrySet()) {
      install(
          ipsec,
          Objects.requireNonNull(copies.get(entry.getKey())),
          entry.getValue(),
          Objects.requireNonNull(stored.get(entry.getKey())).window().orElseThrow().edges());
    }
  }

  /**
   * Each with its current set alone. The phone may have dropped an old one since it was stored, and
   * has had the 200 for the current one or will ask for it again (TS 33.203 7.4.1a).
   */
  List<StoredPhone> phones() {
    return copies.values().stream()
        .map(copy -> new StoredPhone(copy.phone.ueContext(), current(copy.phone).stream().toList()))
        .toList();
  }

  /** For each installed set, the epoch in which it was made. */
  Map<SaSet, Long> installed() {
    return copies.values().stream()
        .flatMap(copy -> Stream.ofNullable(copy.installed))
        .collect(Collectors.toMap(Installation::set, Installation::firstEpoch));
  }

  /** Leaves the sets in the back end. */
  void forget() {
    copies.clear();
  }

  static Optional<StoredSet> current(StoredPhone phone) {
    return phone.sets().stream().filter(set -> set.state() == SaSetState.CURRENT).findFirst();
  }

  private void readChanged(Map<ContactKey, ReplayWindows.Stored> stored) {
    Set<Impi> changed = new HashSet<>();
    stored.forEach(
        (key, row) -> {
          Copy copy = copies.get(key);
          if (copy == null || !copy.version.equals(row.version())) {
            changed.add(key.impi());
          }
        });
    for (StoredPhone phone : rows.of(List.copyOf(changed))) {
      ContactKey key = phone.ueContext().contactKey();
      ReplayWindows.Stored row = stored.get(key);
      if (row != null) {
        Copy copy = copies.computeIfAbsent(key, any -> new Copy(phone));
        copy.phone = phone;
        copy.version = row.version();
      }
    }
  }

  private Optional<Installation> installation(
      StoredPhone phone, ReplayWindows.Window window, long epoch) {
    return current(phone)
        .filter(isWanted)
        .map(StoredSet::set)
        .filter(set -> set.pcscf().spiS().equals(window.spiPs()) && window.firstEpoch() < epoch)
        .flatMap(
            set ->
                SequenceRange.afterTakeovers(epoch - window.firstEpoch())
                    .map(outbound -> new Installation(set, outbound, window.firstEpoch())));
  }

  private static void install(Ipsec ipsec, Copy copy, Installation wanted, WindowEdges edges)
      throws IpsecException {
    if (copy.installed == null) {
      try {
        ipsec.install(wanted.set(), wanted.outbound());
      } catch (IpsecException e) {
        // One row that clashes with another must not keep the rest from being taken over.
        LOG.log(copy.hasFailed ? Level.DEBUG : Level.WARNING, e.getMessage());
        copy.hasFailed = true;
        return;
      }
      copy.installed = wanted;
      copy.edges = WindowEdges.NONE;
    }
    if (!edges.equals(copy.edges)) {
      if (ipsec.closeWindows(wanted.set(), edges)) {
        copy.edges = edges;
      } else {
        // Another program has deleted its SAs.
        ipsec.remove(wanted.set());
        copy.installed = null;
      }
    }
  }
}
