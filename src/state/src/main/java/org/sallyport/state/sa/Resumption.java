package org.sallyport.state.sa;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.access.Association;
import org.sallyport.core.access.Associations;
import org.sallyport.core.access.Registrant;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Port;
import org.sallyport.core.net.Transport;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.sa.SetState;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.Catalogue;
import org.sallyport.core.settings.Settings;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.state.store.Database;

/**
 * Takes over what the last run left in the store and the back end, as far as the settings admit.
 */
final class Resumption {
  private static final Logger LOG = System.getLogger(Resumption.class.getName());

  /** How long a lost set waits for the NOTIFY that tells its phone. */
  private static final Duration FAREWELL = Duration.ofMinutes(10);

  private final Settings settings;
  private final LeftSets left;
  private final List<Registrant> resumed = new ArrayList<>();
  private final List<Registrant> lost = new ArrayList<>();

  Resumption(Settings settings, LeftSets left) {
    this.left = left;
    this.settings = settings;
  }

  /** Guards the protected ports, resumes the stored sets, and removes all others. */
  void resume(Ipsec ipsec, SaRows rows, Database database, SaTable table) throws IpsecException {
    for (InetAddress address : settings.get(Catalogue.LISTEN)) {
      for (Port port : settings.protectedPorts()) {
        ipsec.guard(address, port);
      }
      if (settings.traversesNatFrom(address)) {
        ipsec.openTunnelPort(address);
      }
    }
    List<StoredPhone> ended = new ArrayList<>();
    for (StoredPhone phone : rows.all()) {
      List<StoredSet> sets = resumeSets(ipsec, phone);
      if (sets.isEmpty()) {
        ended.add(phone);
        lost.add(phone.registrant());
      } else {
        table.restore(new StoredPhone(phone.registrant(), sets));
        resumed.add(phone.registrant());
      }
    }
    ipsec.removeOrphans();
    if (!ended.isEmpty()) {
      // Once its row has gone for good, no later start can use a set's last numbers again.
      ended.forEach(phone -> rows.delete(phone.registrant().impi()));
      database.syncer().run();
      ended.forEach(phone -> keepForFarewell(ipsec, table, phone));
      LOG.log(
          Level.WARNING,
          "The SAs of "
              + ended.size()
              + " phones have expired or cannot be resumed. Those phones must register again.");
    }
  }

  /** Resumes the phones that are registered without SAs. */
  void resume(AssociationRows rows, Associations associations) {
    for (Association stored : rows.all()) {
      if (isAdmitted(stored)) {
        associations.restore(stored);
        resumed.add(stored.registrant());
      } else {
        rows.delete(stored.registrant().impi());
        lost.add(stored.registrant());
      }
    }
  }

  Inheritance inheritance() {
    return new Inheritance(resumed, lost);
  }

  /** Empty without the current set, since an old one cannot be refreshed. */
  private List<StoredSet> resumeSets(Ipsec ipsec, StoredPhone phone) {
    Optional<StoredSet> current =
        wanted(phone, SetState.CURRENT).filter(set -> resumes(ipsec, set));
    Optional<StoredSet> old =
        current.flatMap(any -> wanted(phone, SetState.OLD)).filter(set -> resumes(ipsec, set));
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
  private void keepForFarewell(Ipsec ipsec, SaTable table, StoredPhone phone) {
    StoredSet last =
        wanted(phone, SetState.OLD).or(() -> wanted(phone, SetState.CURRENT)).orElse(null);
    if (last == null) {
      return;
    }
    try {
      ipsec.installForFarewell(last.set());
    } catch (IpsecException e) {
      LOG.log(Level.WARNING, e.getMessage());
      return;
    }
    Registrant was = phone.registrant();
    Instant until = Collections.min(List.of(last.expires(), Instant.now().plus(FAREWELL)));
    table.restore(
        new StoredPhone(
            new Registrant(was.impi(), was.flow(), was.dialogKey(), Transport.UDP, was.grants()),
            List.of(new StoredSet(last.set(), SetState.CURRENT, until))));
  }

  private Optional<StoredSet> wanted(StoredPhone phone, SetState state) {
    return phone.sets().stream().filter(set -> set.state() == state && isWanted(set)).findFirst();
  }

  private boolean isWanted(StoredSet stored) {
    SaSet set = stored.set();
    return settings.allows(AccessMechanism.IPSEC)
        && settings.get(Catalogue.LISTEN).contains(set.pcscfAddress())
        && settings.protectedPorts().containsAll(List.of(set.pcscf().portC(), set.pcscf().portS()))
        && (set.mode() == Mode.TRANSPORT || settings.traversesNatFrom(set.ueAddress()))
        && stored.expires().isAfter(Instant.now())
        && !(stored.state() == SetState.OLD && left.wasLeftByAnEarlierRun(set.pcscf()));
  }

  private boolean isAdmitted(Association stored) {
    InetSocketAddress pcscf = stored.origin().pcscf();
    boolean allowed =
        stored.mechanism() == AccessMechanism.GIBA
            ? settings.takesEarlyImsFrom(stored.origin().ue().getAddress())
            : settings.allows(stored.mechanism());
    return allowed
        && settings.get(Catalogue.LISTEN).contains(pcscf.getAddress())
        && settings.get(Catalogue.SIP_PORT) == pcscf.getPort();
  }
}
