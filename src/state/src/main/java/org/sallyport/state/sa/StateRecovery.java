package org.sallyport.state.sa;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.Port;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;

/**
 * Takes over what the last run left in the store and the back end, as far as the settings admit.
 */
final class StateRecovery {
  private static final Logger LOG = System.getLogger(StateRecovery.class.getName());

  /** How long a lost set waits for the NOTIFY that tells its phone. */
  private static final Duration NOTIFY_LIMIT = Duration.ofMinutes(10);

  private final Settings settings;
  private final PcscfTables.Sources sources;
  private final Set<InetSocketAddress> guardedForNotify = new HashSet<>();
  private final List<UeContext> resumed = new ArrayList<>();
  private final List<UeContext> lost = new ArrayList<>();

  StateRecovery(PcscfTables.Sources sources) {
    this.sources = sources;
    settings = sources.settings().get();
  }

  void guardPorts(Ipsec ipsec) throws IpsecException {
    for (InetAddress address : settings.get(SettingKeys.LISTEN)) {
      for (Port port : settings.protectedPorts()) {
        ipsec.guard(address, port);
      }
      if (settings.traversesNatFrom(address)) {
        ipsec.openTunnelPort(address);
      }
    }
  }

  /** Resumes the stored sets, and removes all others. */
  void resume(Ipsec ipsec, SaTable table) throws IpsecException {
    List<StoredPhone> ended = restore(sources.rows().all(), set -> resumes(ipsec, set), table);
    ipsec.removeOrphans();
    end(ended, ipsec, table);
  }

  /** The same for the sets that a standby has installed. */
  void takeOver(Ipsec ipsec, List<StoredPhone> phones, Set<SaSet> installed, SaTable table)
      throws IpsecException {
    List<StoredPhone> ended = restore(phones, stored -> installed.contains(stored.set()), table);
    for (StoredPhone phone : ended) {
      for (StoredSet expired : phone.sets()) {
        if (installed.contains(expired.set())) {
          ipsec.remove(expired.set());
        }
      }
    }
    end(ended, ipsec, table);
  }

  /** Gives the phones that it could not. */
  private List<StoredPhone> restore(
      List<StoredPhone> phones, Predicate<StoredSet> resumes, SaTable table) {
    List<StoredPhone> ended = new ArrayList<>();
    for (StoredPhone phone : phones) {
      List<StoredSet> sets = resumeSets(phone, resumes);
      if (sets.isEmpty()) {
        ended.add(phone);
        lost.add(phone.ueContext());
      } else {
        table.restore(new StoredPhone(phone.ueContext(), sets));
        resumed.add(phone.ueContext());
      }
    }
    return ended;
  }

  private void end(List<StoredPhone> ended, Ipsec ipsec, SaTable table) {
    if (!ended.isEmpty()) {
      // Once its row has gone for good, no later start can use a set's last numbers again.
      sources.rows().delete(ended.stream().map(phone -> phone.ueContext().contactKey()).toList());
      sources.sync().await();
      ended.forEach(phone -> keepForNotify(ipsec, table, phone));
      LOG.log(
          Level.WARNING,
          "The SAs of "
              + ended.size()
              + " phones have expired or cannot be resumed. Those phones must register again.");
    }
  }

  /** Resumes the phones that are registered without SAs, and gives all that were stored. */
  List<NonIpsecBinding> resume(NonIpsecBindings bindings) {
    List<NonIpsecBinding> all = sources.bindingRows().all();
    List<ContactKey> ended = new ArrayList<>();
    for (NonIpsecBinding stored : all) {
      if (isAdmitted(stored)) {
        bindings.restore(stored);
        resumed.add(stored.ueContext());
      } else {
        ended.add(stored.ueContext().contactKey());
        lost.add(stored.ueContext());
      }
    }
    sources.bindingRows().delete(ended);
    return all;
  }

  RecoveredState recovered() {
    return new RecoveredState(resumed, lost);
  }

  /** Empty without the current set, since an old one cannot be refreshed. */
  private List<StoredSet> resumeSets(StoredPhone phone, Predicate<StoredSet> resumes) {
    Optional<StoredSet> current = wanted(phone, SaSetState.CURRENT).filter(resumes);
    Optional<StoredSet> old = current.flatMap(any -> wanted(phone, SaSetState.OLD)).filter(resumes);
    return Stream.concat(old.stream(), current.stream()).toList();
  }

  /** One row that clashes with another must not keep the server from starting. */
  private static boolean resumes(Ipsec ipsec, StoredSet stored) {
    try {
      return ipsec.resume(stored.set());
    } catch (IpsecException e) {
      LOG.log(Level.WARNING, e.getMessage());
      return false;
    }
  }

  /** Keeps the set that we were sending on, for sending alone, and so on UDP. */
  private void keepForNotify(Ipsec ipsec, SaTable table, StoredPhone phone) {
    StoredSet last =
        Stream.of(SaSetState.OLD, SaSetState.CURRENT)
            .flatMap(
                state ->
                    phone.sets().stream().filter(set -> set.state() == state && canStillSend(set)))
            .findFirst()
            .orElse(null);
    if (last == null) {
      return;
    }
    try {
      if (guardedForNotify.add(last.set().pcscf().portC().at(last.set().pcscfAddress()))) {
        ipsec.guard(last.set().pcscfAddress(), last.set().pcscf().portC());
      }
      ipsec.installForFarewell(last.set());
    } catch (IpsecException e) {
      LOG.log(Level.WARNING, e.getMessage());
      return;
    }

    Instant until = Collections.min(List.of(last.expires(), Instant.now().plus(NOTIFY_LIMIT)));
    table.restore(
        new StoredPhone(
            phone.ueContext().onUdp(),
            List.of(new StoredSet(last.set(), SaSetState.CURRENT, until))));
  }

  private Optional<StoredSet> wanted(StoredPhone phone, SaSetState state) {
    return phone.sets().stream().filter(set -> set.state() == state && isWanted(set)).findFirst();
  }

  boolean isWanted(StoredSet stored) {
    SaEnd ours = stored.set().pcscf();
    return settings.allows(AccessMechanism.IPSEC)
        && settings.protectedPorts().containsAll(List.of(ours.portC(), ours.portS()))
        && canStillSend(stored);
  }

  /** Also from a port_pc that the settings no longer have, unless another setting now names it. */
  private boolean canStillSend(StoredSet stored) {
    SaSet set = stored.set();
    return settings.get(SettingKeys.LISTEN).contains(set.pcscfAddress())
        && !settings.unprotectedPorts().contains(set.pcscf().portC().number())
        && (set.mode() == Mode.TRANSPORT || settings.traversesNatFrom(set.ueAddress()))
        && stored.expires().isAfter(Instant.now())
        && !(stored.state() == SaSetState.OLD && sources.left().wasLeftByAnEarlierRun(set.pcscf()));
  }

  private boolean isAdmitted(NonIpsecBinding stored) {
    InetSocketAddress pcscf = stored.origin().local();
    boolean allowed =
        stored.mechanism() == AccessMechanism.GIBA
            ? settings.takesEarlyImsFrom(stored.origin().remote().getAddress())
            : settings.allows(stored.mechanism());
    return allowed
        && stored.mechanism() != AccessMechanism.TLS
        && settings.get(SettingKeys.LISTEN).contains(pcscf.getAddress())
        && settings.get(SettingKeys.SIP_PORT) == pcscf.getPort();
  }
}
