package org.sallyport.management.console;

import jakarta.annotation.Resource;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.SaCounters;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;
import org.sallyport.management.SubscriberResolver;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;
import org.sallyport.subsystem.link.OperationRefusedException;
import org.sallyport.subsystem.link.Page;
import org.sallyport.subsystem.link.Query;
import org.sallyport.subsystem.link.RunningCore;

/** Pages of the P-CSCF's tables. Only the rows of the page are made, or asked of the back end. */
@ApplicationScoped
class ConsoleListings {
  @EJB private SaManager sas;
  @EJB private RuntimeRegistry runtime;
  @Inject private SubscriberResolver resolver;

  @Resource(lookup = IpsecConnectionFactory.JNDI_NAME)
  private IpsecConnectionFactory backends;

  private record Phone(UeContext ueContext, AccessMechanism mechanism, InetAddress address) {
    Impi impi() {
      return ueContext.impi();
    }
  }

  Page<RunningCore.RegistrationRow> registrations(Query query) {
    Instant now = Instant.now();
    Stream<Phone> withSas =
        sas.table().entries().stream()
            .filter(entry -> entry.state() == SaSetState.CURRENT)
            .flatMap(
                entry ->
                    entry.ueContext().stream()
                        .map(
                            user ->
                                new Phone(user, AccessMechanism.IPSEC, entry.set().ueAddress())));
    Stream<Phone> without =
        sas.bindings().all().stream()
            .map(
                phone ->
                    new Phone(
                        phone.ueContext(),
                        phone.mechanism(),
                        phone.origin().remote().getAddress()));
    Page<Phone> page =
        page(
            Stream.concat(withSas, without).filter(phone -> !phone.ueContext().live(now).isEmpty()),
            Phone::impi,
            Phone::address,
            query);
    return new Page<>(
        page.total(), page.rows().stream().map(phone -> registration(phone, now)).toList());
  }

  Page<RunningCore.SaSetRow> saSets(Query query) throws OperationRefusedException {
    Page<SaSetEntry> page =
        page(
            sas.table().entries().stream(),
            SaSetEntry::impi,
            entry -> entry.set().ueAddress(),
            query);
    List<RunningCore.SaSetRow> rows = new ArrayList<>();
    try (IpsecConnection ipsec = backends.getConnection()) {
      for (SaSetEntry entry : page.rows()) {
        rows.add(saSet(entry, ipsec));
      }
    } catch (IpsecException e) {
      throw new OperationRefusedException(String.valueOf(e.getMessage()));
    }
    return new Page<>(page.total(), rows);
  }

  Page<RunningCore.TlsSession> tlsSessions(Query query) {
    Page<NonIpsecBinding> page =
        page(
            onTls(),
            phone -> phone.ueContext().impi(),
            phone -> phone.origin().remote().getAddress(),
            query);
    return new Page<>(
        page.total(), page.rows().stream().flatMap(phone -> session(phone).stream()).toList());
  }

  /** The registered phones whose connection is open. */
  Stream<NonIpsecBinding> onTls() {
    return sas.bindings().all().stream()
        .filter(phone -> phone.mechanism() == AccessMechanism.TLS)
        .filter(phone -> runtime.tlsKeys(phone.origin()).isPresent());
  }

  private <T> Page<T> page(
      Stream<T> all, Function<T, Impi> user, Function<T, InetAddress> address, Query query) {
    BiPredicate<Impi, InetAddress> wanted =
        query.who().isEmpty() ? (impi, at) -> true : resolver.phonesOf(query.who());
    List<T> matching =
        all.filter(row -> wanted.test(user.apply(row), address.apply(row)))
            .sorted(Comparator.comparing(row -> user.apply(row).value()))
            .toList();
    return new Page<>(
        matching.size(), matching.stream().skip(query.offset()).limit(query.limit()).toList());
  }

  private static RunningCore.RegistrationRow registration(Phone phone, Instant now) {
    List<RegisteredIdentitySet> identitySets = phone.ueContext().live(now);
    return new RunningCore.RegistrationRow(
        phone.impi().value(),
        identitySets.stream()
            .flatMap(identitySet -> identitySet.associated().stream())
            .map(Impu::uri)
            .toList(),
        phone.mechanism().token(),
        Addresses.text(phone.address()),
        phone.ueContext().transport().name(),
        Collections.max(identitySets.stream().map(RegisteredIdentitySet::expires).toList()));
  }

  private static RunningCore.SaSetRow saSet(SaSetEntry entry, Ipsec ipsec) throws IpsecException {
    SaSet set = entry.set();
    List<SaCounters> held = new ArrayList<>();
    for (SaId id : set.ids()) {
      ipsec.counters(id).ifPresent(held::add);
    }
    return new RunningCore.SaSetRow(
        entry.impi().value(),
        entry.state().name().toLowerCase(Locale.ROOT),
        set.transform().toString(),
        entry.expires(),
        end(set.ueAddress(), set.ue()),
        end(set.pcscfAddress(), set.pcscf()),
        held.size() == set.ids().size(),
        held.stream().mapToLong(SaCounters::packets).sum(),
        held.stream().mapToLong(SaCounters::integrityFailures).sum(),
        held.stream().mapToLong(SaCounters::replays).sum());
  }

  private static RunningCore.End end(InetAddress address, SaEnd end) {
    return new RunningCore.End(
        Addresses.text(address),
        end.portC().number(),
        end.portS().number(),
        end.spiC().value(),
        end.spiS().value());
  }

  private Optional<RunningCore.TlsSession> session(NonIpsecBinding phone) {
    InetSocketAddress ue = phone.origin().remote();
    return runtime
        .tlsKeys(phone.origin())
        .map(
            keys ->
                new RunningCore.TlsSession(
                    phone.ueContext().impi().value(),
                    Addresses.text(ue.getAddress()),
                    ue.getPort(),
                    keys.sessionId(),
                    keys.protocol(),
                    keys.suite(),
                    keys.madeAt()));
  }
}
