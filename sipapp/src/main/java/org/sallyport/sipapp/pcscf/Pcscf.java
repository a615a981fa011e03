package org.sallyport.sipapp.pcscf;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sallyport.container.SipNode;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.NonIpsecChallenges;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.history.History;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.tls.TlsSession;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transport.LoopbackTransport;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.LocalRegEvent;
import org.sallyport.sipapp.pcscf.access.PcscfOverloadControl;
import org.sallyport.sipapp.pcscf.access.PcscfTransportPolicy;
import org.sallyport.sipapp.pcscf.access.SigcompCompartments;
import org.sallyport.sipapp.pcscf.access.TlsPort;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.access.UeLocator;
import org.sallyport.sipapp.pcscf.history.HistoryRecorder;
import org.sallyport.sipapp.pcscf.register.RegisterChains;
import org.sallyport.sipapp.pcscf.register.Resolver;
import org.sallyport.sipapp.pcscf.route.RegEventSubscriber;
import org.sallyport.sipapp.pcscf.route.RoutingChains;
import org.sallyport.state.RuntimeRegistry;

/** The P-CSCF's node: its ports, its servlet, and what they share (TS 33.203 7; TS 24.229 5.2). */
public final class Pcscf implements AutoCloseable {
  private final SettingsSource config;

  private final CoreTopology topology;

  private final UeLocator phones;
  private final Optional<SigcompCompartments> sigcomp;
  private final RegEventSubscriber regEvent;
  private final Resolver resolver;
  private final TlsPort tls;
  private final SipNode node;
  private final PcscfOverloadControl overload;

  public Pcscf(
      SettingsSource config,
      TimeSource time,
      Journal journal,
      History history,
      CoreTopology topology,
      SipThreads threads,
      LocalRegEvent localRegEvent,
      SaTable table,
      NonIpsecBindings bindings)
      throws IOException {
    this.config = config;

    this.topology = topology;
    NonIpsecChallenges challenges = new NonIpsecChallenges(time, config);
    phones = new UeLocator(table, bindings);
    sigcomp = SigcompCompartments.of(config, time, topology, phones);
    regEvent = new RegEventSubscriber(time, topology, phones, this::sendToCore);
    resolver = new Resolver(time.newScheduler("pcscf-resolver-timer"));
    tls = new TlsPort(config, time, journal);
    RegisterChains register =
        new RegisterChains(config, time, journal, table, bindings, challenges, tls);
    RoutingChains routing = new RoutingChains(config, time, journal, topology, sigcomp);
    PcscfChains chains =
        new PcscfChains(
            register.request(topology, resolver),
            register.response(regEvent, sigcomp),
            routing.originating(),
            routing.originatingResponse(),
            routing.terminating(regEvent, phones),
            routing.terminatingResponse());
    node =
        new SipNode(
            threads,
            new PcscfServlet(chains),
            new PcscfTransportPolicy(config, topology, phones),
            journal);
    overload =
        new PcscfOverloadControl(
            config,
            time,
            journal,
            topology,
            phones,
            challenges,
            time.newScheduler("pcscf-overload"));
    node.admitBy(overload, config.get(SettingKeys.CONNECTIONS_PER_ADDRESS));
    sigcomp.ifPresent(node::compressBy);

    HistoryRecorder recorder = new HistoryRecorder(topology, phones, history);
    node.observeBy(recorder);
    table.onChange(recorder::changed);
    table.onGone(this::gone);
    bindings.onGone(this::ended);
    localRegEvent.listen(regEvent::changed);
  }

  public void listen(LoopbackTransport loopback) throws IOException {
    Settings settings = config.get();
    node.listenInCore(topology.pcscf(), loopback);
    for (InetAddress address : settings.get(SettingKeys.LISTEN)) {
      if (settings.allows(AccessMechanism.IPSEC)) {
        node.listen(settings.get(SettingKeys.PORT_PS).at(address), Transport.UDP, Transport.TCP);
        for (ClientPort port : settings.get(SettingKeys.PORT_PC)) {
          // On TCP it only connects (TS 33.203 7.1).
          node.listen(port.at(address), Transport.UDP);
        }
      }
      node.listen(
          new InetSocketAddress(address, settings.get(SettingKeys.SIP_PORT)),
          Transport.UDP,
          Transport.TCP);
    }
    if (settings.allows(AccessMechanism.TLS)) {
      tls.listen(node);
    }
  }

  /** Whether we learn of the end of its registration only by a subscription. */
  public boolean needsWatching(UeContext phone) {
    return phone.identitySets().stream().anyMatch(regEvent::needsSubscription);
  }

  /** Subscribes to the reg event of a phone that an earlier run registered. */
  public CompletableFuture<?> watch(UeContext phone) {
    return CompletableFuture.allOf(
        phone.identitySets().stream()
            .map(identitySet -> regEvent.subscribeFor(phone, identitySet))
            .toArray(CompletableFuture<?>[]::new));
  }

  /** Tells the S-CSCF that we can no longer serve a phone. The result fails if it could not act. */
  public CompletableFuture<?> reportLost(UeContext phone) {
    boolean isBack =
        phones
            .towards(phone.flowToken(), Optional.empty(), false)
            .flatMap(UeChannel::ueContext)
            .filter(now -> !now.identitySets().equals(phone.identitySets()))
            .isPresent();
    return isBack
        ? CompletableFuture.completedFuture(phone)
        : regEvent.reportLost(phone).thenRun(() -> forget(phone));
  }

  /** Ends a phone's SAs or binding, unless it has registered again. */
  public void forget(UeContext phone) {
    phones.revise(
        phone.flowToken(),
        now -> now.identitySets().equals(phone.identitySets()) ? now.withoutIdentities() : now);
  }

  /**
   * Sends a request of the P-CSCF's own to a registered phone, by its SAs or whatever else it has.
   *
   * @return the final response; empty if the phone is not registered here
   */
  public Optional<CompletableFuture<SipMessage>> sendToUe(FlowToken flowToken, SipMessage request) {
    return phones
        .towards(flowToken, request.sipUri(), false)
        .map(channel -> node.send(request, channel));
  }

  public int tlsConnections() {
    return tls.connections();
  }

  public Optional<RuntimeRegistry.TlsKeys> tlsKeys(Flow connection) {
    return tls.session(connection)
        .map(TlsSession::keys)
        .map(
            keys ->
                new RuntimeRegistry.TlsKeys(
                    keys.sessionId(), keys.protocol(), keys.suite(), keys.madeAt()));
  }

  /** Ends a set's connections while its SAs can still carry the resets. */
  public void disconnect(SaSet set) {
    node.disconnect(
        set.pcscf().portS().at(set.pcscfAddress()), set.ue().portC().at(set.ueAddress()));
    node.disconnect(
        set.pcscf().portC().at(set.pcscfAddress()), set.ue().portS().at(set.ueAddress()));
  }

  private void gone(ContactKey contactKey) {
    regEvent.forget(contactKey);
    sigcomp.ifPresent(it -> it.close(contactKey));
  }

  private void ended(NonIpsecBinding binding) {
    gone(binding.contactKey());
    tls.release(binding.origin(), NonIpsecBindings.NOTIFY_GRACE);
  }

  private CompletableFuture<SipMessage> sendToCore(SipMessage request) {
    return node.send(request);
  }

  @Override
  public void close() {
    overload.close();
    tls.close();
    node.close();
    resolver.close();
  }
}
