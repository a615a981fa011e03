package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BadRequestException;
import java.net.InetAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.api.Call;
import org.sallyport.api.Why;
import org.sallyport.core.call.CallDiagnosis;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.history.Diagnosis;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.Explanation;
import org.sallyport.core.history.History;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.Settings;
import org.sallyport.hss.Subscribers;
import org.sallyport.hss.subscriber.SubscriberSummary;
import org.sallyport.management.calls.Calls;
import org.sallyport.state.Configuration;
import org.sallyport.state.HistoryBean;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;
import org.sallyport.state.store.Unavailable;

/** Collects a phone's history under all its identities, and diagnoses it. */
@ApplicationScoped
public class Explainer {
  @EJB private HistoryBean historyBean;
  @EJB private Subscribers subscribers;
  @EJB private SaManager sas;
  @EJB private RuntimeRegistry runtime;
  @EJB private Configuration configuration;
  @Inject private SubscriberResolver resolver;
  @Inject private Calls calls;

  /**
   * @param who an IMSI, MSISDN, IMPI or address. It need not be a subscriber's.
   */
  public Explanation explain(String who) {
    Predicate<String> named = namesOf(who);
    List<Event> events =
        events(named).stream().filter(event -> event.kind() != Event.Kind.CORE).toList();
    List<SaSetEntry> sets = sets(named);
    Diagnosis diagnosis =
        new Diagnosis(
            events,
            registeredBy(sets, named),
            sets.stream()
                .flatMap(entry -> sas.table().diagnoseUnanswered(entry).stream())
                .findFirst());
    return new Explanation(
        who, barring(who).orElseGet(() -> onThisNode(diagnosis.verdict())), events);
  }

  /** Empty also while the database is away, which must not hide the rest of the explanation. */
  public Optional<Why.LastCall> lastCall(String who) {
    Predicate<String> named = namesOf(who);
    History history = historyBean.history();
    try {
      Set<Impi> users = new HashSet<>(resolver.known(who));
      contacts(who).forEach(contact -> users.add(new Impi(contact.impi())));
      return calls
          .last(party -> subjects(party).anyMatch(named), users)
          .map(
              call -> {
                Map<CallSide, List<Event>> histories = new EnumMap<>(CallSide.class);
                for (CallSide side : CallSide.values()) {
                  histories.put(
                      side, history.of(subjects(call.party(side)).collect(Collectors.toSet())));
                }
                return new Why.LastCall(
                    Call.of(call, Instant.now()), new CallDiagnosis(call, histories).verdict());
              });
    } catch (Unavailable away) {
      return Optional.empty();
    }
  }

  private static Stream<String> subjects(CallParty party) {
    return Stream.concat(
        party.user().map(Impi::value).stream(), party.address().map(Addresses::text).stream());
  }

  private Optional<Verdict> barring(String who) {
    return Optional.of(who)
        .filter(any -> subscribers.isBuiltIn() && Addresses.literal(who).isEmpty())
        .map(subscribers::find)
        .filter(all -> all.stream().allMatch(SubscriberSummary::barred))
        .flatMap(all -> all.stream().findFirst())
        .map(
            barred ->
                new Verdict(
                    "barred",
                    false,
                    "The subscriber is barred, so it cannot register. It can still make emergency calls.",
                    "To lift that, run: sallyport subscribers unbar " + barred.imsi().digits()));
  }

  /** A node knows only what it has seen itself. */
  private Verdict onThisNode(Verdict verdict) {
    Settings settings = configuration.settings();
    if (!settings.runs(NodeRole.PCSCF)) {
      return new Verdict(
          "not-pcscf",
          false,
          "Only the phone's P-CSCF can tell how it stands; the lines show what was refused here.",
          runtime.lacks(NodeRole.PCSCF));
    }
    List<String> faults = runtime.hostFaults();
    if (!faults.isEmpty() && (verdict.good() || verdict.code().equals("never-heard"))) {
      return new Verdict(
          "host-fault",
          false,
          String.join(" ", faults),
          "Mend that first, since it may cut the phone off. " + verdict.sentence());
    }
    if (verdict.code().equals("never-heard") && !subscribers.isBuiltIn()) {
      return new Verdict(
          verdict.code(),
          false,
          verdict.sentence(),
          "With an external HSS, a number is known only while its phone is registered, so ask by the IMSI. "
              + verdict.cure());
    }
    return verdict;
  }

  /**
   * The registered contacts that {@code who} names. A user, a number or an address may have
   * several.
   */
  List<Why.Contact> contacts(String who) {
    Predicate<String> named = namesOf(who);
    return Stream.concat(
            sets(named).stream()
                .filter(entry -> entry.state() == SaSetState.CURRENT)
                .map(
                    entry ->
                        contact(
                            entry.contactKey(), AccessMechanism.IPSEC, entry.set().ueAddress())),
            sas.bindings().all().stream()
                .filter(
                    phone ->
                        isOf(named, phone.ueContext().impi(), phone.origin().remote().getAddress()))
                .map(
                    phone ->
                        contact(
                            phone.contactKey(),
                            phone.mechanism(),
                            phone.origin().remote().getAddress())))
        .sorted(Comparator.comparing(Why.Contact::impi).thenComparing(Why.Contact::contact))
        .toList();
  }

  private static Why.Contact contact(
      ContactKey key, AccessMechanism mechanism, InetAddress address) {
    return new Why.Contact(
        key.impi().value(), key.instance(), mechanism.token(), Addresses.text(address));
  }

  List<Event> events(String who) {
    return events(namesOf(who));
  }

  private List<Event> events(Predicate<String> named) {
    return historyBean.history().of(historyBean.history().around(named));
  }

  List<SaSetEntry> sets(String who) {
    return sets(namesOf(who));
  }

  private List<SaSetEntry> sets(Predicate<String> named) {
    List<SaSetEntry> found = new ArrayList<>();
    sas.table()
        .forEach(
            entry -> {
              if (isOf(named, entry.impi(), entry.set().ueAddress())) {
                found.add(entry);
              }
            });
    return found;
  }

  private Optional<String> registeredBy(List<SaSetEntry> sets, Predicate<String> named) {
    Instant now = Instant.now();
    return sets.stream()
        .filter(entry -> entry.state() == SaSetState.CURRENT)
        .filter(entry -> entry.ueContext().filter(phone -> !phone.live(now).isEmpty()).isPresent())
        .sorted(Comparator.comparing(entry -> entry.contactKey().isEmergency()))
        .map(
            entry ->
                "ipsec with "
                    + entry.set().transform()
                    + (entry.set().mode() == Mode.UDP_TUNNEL ? " through a NAT" : "")
                    + (entry.contactKey().isEmergency() ? ", for emergency calls only" : ""))
        .findFirst()
        .or(
            () ->
                sas.bindings().all().stream()
                    .filter(
                        phone ->
                            isOf(
                                named,
                                phone.ueContext().impi(),
                                phone.origin().remote().getAddress()))
                    .filter(
                        phone ->
                            phone.mechanism() != AccessMechanism.TLS
                                || runtime.tlsKeys(phone.origin()).isPresent())
                    .map(phone -> phone.mechanism().token())
                    .findFirst());
  }

  private static boolean isOf(Predicate<String> named, Impi user, InetAddress address) {
    return named.test(user.value()) || named.test(Addresses.text(address));
  }

  /** Numbers match under any domain, since a wrong domain is one thing that there is to explain. */
  private Predicate<String> namesOf(String typed) {
    String who = TypedNumber.plain(typed);
    if (who.isBlank()) {
      throw new BadRequestException("Name a phone by its IMSI, MSISDN, IMPI or address.");
    }
    Optional<InetAddress> address = Addresses.literal(who);
    if (address.isPresent()) {
      return Addresses.text(address.get())::equals;
    }
    Set<String> names = new HashSet<>(List.of(who.replaceFirst("^\\+(?=[0-9]+$)", "")));
    resolver.registeredWith(who).forEach(impi -> names.add(impi.value()));
    if (subscribers.isBuiltIn()) {
      subscribers
          .find(who)
          .forEach(
              known -> {
                names.addAll(List.of(known.imsi().digits(), known.impi().value()));
                known.msisdn().map(Msisdn::digits).ifPresent(names::add);
              });
    }
    return subject -> names.contains(subject) || names.contains(userPart(subject));
  }

  private static String userPart(String subject) {
    int at = subject.indexOf('@');
    int start = subject.startsWith("sip:") ? 4 : 0;
    return at < start
        ? ""
        : subject.substring(subject.startsWith("+", start) ? start + 1 : start, at);
  }
}
