package org.sallyport.management;

import jakarta.annotation.Resource;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import org.sallyport.api.SaListing;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.SaCounters;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;

/** The SA table beside what the back end really holds. No key is read here. */
@Path("sas")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class SasResource {

  @EJB private SaManager sas;
  @EJB private RuntimeRegistry runtime;
  @Inject private SubscriberResolver resolver;

  @Resource(lookup = IpsecConnectionFactory.JNDI_NAME)
  private IpsecConnectionFactory backends;

  @GET
  public SaListing list(@QueryParam("who") @DefaultValue("") String who) throws IpsecException {
    BiPredicate<Impi, InetAddress> wanted =
        who.isEmpty() ? (impi, address) -> true : resolver.phonesOf(who);
    try (IpsecConnection ipsec = backends.getConnection()) {
      Set<SaId> orphans = new HashSet<>(ipsec.list());
      List<SaSetEntry> entries = new ArrayList<>(sas.table().entries());
      entries.sort(Comparator.comparing(SaSetEntry::contactKey));
      List<SaListing.Row> sets = new ArrayList<>();
      for (SaSetEntry entry : entries) {
        entry.set().ids().forEach(orphans::remove);
        if (wanted.test(entry.impi(), entry.set().ueAddress())) {
          sets.add(row(entry, ipsec));
        }
      }
      List<SaListing.OrphanSa> strays =
          orphans.stream()
              .map(id -> new SaListing.OrphanSa(Addresses.text(id.destination()), id.spi().value()))
              .toList();
      return new SaListing(sets, strays, bindings(wanted));
    }
  }

  private List<SaListing.NonIpsecPhone> bindings(BiPredicate<Impi, InetAddress> wanted) {
    List<SaListing.NonIpsecPhone> rows = new ArrayList<>();
    for (NonIpsecBinding phone : sas.bindings().all()) {
      Impi impi = phone.ueContext().impi();
      InetSocketAddress ue = phone.origin().remote();
      if (wanted.test(impi, ue.getAddress())) {
        Instant expires =
            Collections.max(
                phone.ueContext().identitySets().stream()
                    .map(RegisteredIdentitySet::expires)
                    .toList());
        SaListing.Tls tls =
            runtime
                .tlsKeys(phone.origin())
                .map(
                    keys ->
                        new SaListing.Tls(
                            keys.sessionId(),
                            keys.protocol(),
                            keys.suite(),
                            keys.madeAt().toString()))
                .orElse(null);
        rows.add(
            new SaListing.NonIpsecPhone(
                impi.value(),
                phone.mechanism().token(),
                Addresses.text(ue.getAddress()),
                ue.getPort(),
                phone.origin().transport().name(),
                expires.truncatedTo(ChronoUnit.SECONDS).toString(),
                tls,
                phone.contactKey().instance()));
      }
    }
    return rows;
  }

  private static SaListing.Row row(SaSetEntry entry, Ipsec ipsec) throws IpsecException {
    SaSet set = entry.set();
    List<SaListing.Counters> each = new ArrayList<>();
    for (SaId id : set.ids()) {
      Optional<SaCounters> held = ipsec.counters(id);
      SaCounters counters = held.orElse(new SaCounters(0, 0, 0));
      each.add(
          new SaListing.Counters(
              Addresses.text(id.destination()),
              id.spi().value(),
              held.isPresent(),
              counters.packets(),
              counters.integrityFailures(),
              counters.replays()));
    }
    return new SaListing.Row(
        entry.impi().toString(),
        entry.state().name().toLowerCase(Locale.ROOT),
        set.transform().toString(),
        set.mode().token(),
        entry.located().natPort().map(port -> port.number()).orElse(null),
        entry.expires().truncatedTo(ChronoUnit.SECONDS).toString(),
        end(set.ueAddress(), set.ue()),
        end(set.pcscfAddress(), set.pcscf()),
        each,
        entry.contactKey().instance());
  }

  private static SaListing.End end(InetAddress address, SaEnd end) {
    return new SaListing.End(
        Addresses.text(address),
        end.portC().number(),
        end.portS().number(),
        end.spiC().value(),
        end.spiS().value());
  }
}
