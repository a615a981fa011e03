package org.sallyport.sipapp.pcscf.access;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.overload.CycleBudget;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sigcomp.Compartment;
import org.sallyport.sigcomp.DictionaryFile;
import org.sallyport.sigcomp.Endpoint;
import org.sallyport.sigcomp.SigcompId;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.SigcompPolicy;
import org.sallyport.sipapp.common.CoreTopology;

/**
 * SigComp towards the phones (TS 24.229 8.2). A compartment belongs to a registration, and is found
 * by the SA or the address that a message came by, never by what the message claims.
 */
public final class SigcompCompartments implements SigcompPolicy {

  private final InstantSource clock;
  private final CoreTopology topology;
  private final UeLocator phones;
  private final Endpoint endpoint;
  private final SigcompId id;
  private final CycleBudget budget;
  private final Map<ContactKey, Open> byContact = new ConcurrentHashMap<>();

  private final Map<ContactKey, Closed> closed = new LinkedHashMap<>();

  /** A phone answers the NOTIFY that ends its registration with the states that it had. */
  private record Closed(Compartment compartment, Instant until) {}

  /**
   * @param life that of the phone's latest REGISTER; empty if that came before our start
   */
  private record Open(Compartment compartment, Optional<Life> life) {}

  /** A phone keeps its REGISTER's Call-ID until it restarts (RFC 3261 10.2). */
  private record Life(String sigcompId, String callId) {}

  private SigcompCompartments(
      SettingsSource config,
      InstantSource clock,
      CoreTopology topology,
      UeLocator phones,
      Endpoint endpoint) {

    this.clock = clock;
    this.topology = topology;
    this.phones = phones;
    this.endpoint = endpoint;
    id = SigcompId.named(config.get(SettingKeys.DOMAIN) + config.get(SettingKeys.LISTEN));
    budget = new CycleBudget(clock);
  }

  /** Empty if SigComp is off. */
  public static Optional<SigcompCompartments> of(
      SettingsSource config, InstantSource clock, CoreTopology topology, UeLocator phones)
      throws IOException {
    Optional<Path> file = config.get(SettingKeys.SIGCOMP_DICTIONARY);
    return file.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new SigcompCompartments(
                config, clock, topology, phones, new Endpoint(DictionaryFile.read(file.get()))));
  }

  @Override
  public Endpoint endpoint() {
    return endpoint;
  }

  @Override
  public SigcompId id() {
    return id;
  }

  @Override
  public boolean covers(Flow flow) {
    return flow.transport() != Transport.TLS && !topology.isOnCore(flow);
  }

  @Override
  public Optional<Compartment> compartment(Flow flow) {
    return phones
        .contactAt(flow)
        .flatMap(contactKey -> open(contactKey, flow))
        .map(Open::compartment);
  }

  /** Only under an SA: an address may be another phone's by now. */
  @Override
  public Optional<Compartment> compartmentOfSender(Flow arrival) {
    return compartment(arrival)
        .or(() -> phones.setOf(arrival).flatMap(set -> justClosed(set.contactKey())));
  }

  @Override
  public boolean isUnauthenticated(Flow flow) {
    return phones.userAt(flow).isEmpty();
  }

  @Override
  public IntConsumer admit(Flow arrival) throws Refusal {
    return phones
        .userAt(arrival)
        .map(budget::ofUser)
        .orElseGet(() -> budget.ofUnauthenticated(arrival.remote().getAddress()))
        .orElseThrow(
            () ->
                new Refusal(
                    SipReason.SIGCOMP_TOO_COSTLY,
                    "Compressed messages have used up the cycles allowed for now."));
  }

  /** What our Record-Route entry must carry for a phone that has this URI (RFC 3486 4, 5). */
  public String routeParameters(PeerChannel phone, Optional<SipUri> uri) {
    boolean wanted =
        uri.filter(it -> SigcompPolicy.isAskedBy(it.parameters())).isPresent()
            && phone.flow().filter(this::covers).isPresent();
    return wanted ? id.uriParameters() : "";
  }

  /** Before the 200 leaves, which must not rely on what a phone held in its last life. */
  public void registered(ContactKey contactKey, SipMessage register, Flow arrival) {
    Map<String, String> via = register.topVia().map(ViaHop::parameters).orElse(Map.of());
    if (!SigcompPolicy.isAskedBy(via) && !byContact.containsKey(contactKey)) {
      return;
    }
    Life life = new Life(via.getOrDefault("sigcomp-id", ""), register.callId());
    open(contactKey, arrival)
        .filter(known -> !known.life().equals(Optional.of(life)))
        .ifPresent(known -> byContact.replace(contactKey, known, renewed(known, life)));
  }

  public void close(ContactKey contactKey) {
    Open known = byContact.get(contactKey);
    if (known == null) {
      return;
    }
    synchronized (closed) {
      forgetClosed();
      closed.remove(contactKey);
      closed.put(
          contactKey,
          new Closed(known.compartment(), clock.instant().plus(NonIpsecBindings.NOTIFY_GRACE)));
    }
    byContact.remove(contactKey);
  }

  private Optional<Compartment> justClosed(ContactKey contactKey) {
    synchronized (closed) {
      forgetClosed();
      return Optional.ofNullable(closed.get(contactKey)).map(Closed::compartment);
    }
  }

  private void forgetClosed() {
    Instant now = clock.instant();
    for (Iterator<Closed> oldest = closed.values().iterator();
        oldest.hasNext() && !oldest.next().until().isAfter(now); ) {
      oldest.remove();
    }
  }

  /**
   * Another identifier is another application, which gets a compartment of its own (RFC 5049 9).
   */
  private Open renewed(Open known, Life life) {
    if (known.life().filter(last -> !last.sigcompId().equals(life.sigcompId())).isPresent()) {
      return new Open(endpoint.open(), Optional.of(life));
    }
    known.compartment().peerRestarted();
    return new Open(known.compartment(), Optional.of(life));
  }

  private Optional<Open> open(ContactKey contactKey, Flow flow) {
    Open known = byContact.get(contactKey);
    if (known != null || !phones.isRegistered(flow)) {
      return Optional.ofNullable(known);
    }
    Open made =
        byContact.computeIfAbsent(contactKey, same -> new Open(endpoint.open(), Optional.empty()));
    if (phones.isRegistered(flow)) {
      return Optional.of(made);
    }
    // The registration ended meanwhile, perhaps before there was anything to close.
    byContact.remove(contactKey, made);
    return Optional.empty();
  }
}
