package org.sallyport.sipapp.pcscf;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.sallyport.container.SipNode;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.NonIpsecChallenges;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.history.History;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.tls.TlsSession;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transport.LoopbackTransport;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.FlowFailure;
import org.sallyport.sipapp.common.HssMonitor;
import org.sallyport.sipapp.common.LocalRegEvent;
import org.sallyport.sipapp.common.PeerMonitor;
import org.sallyport.sipapp.common.TlsPort;
import org.sallyport.sipapp.pcscf.access.PcscfOverloadControl;
import org.sallyport.sipapp.pcscf.access.PcscfTransportPolicy;
import org.sallyport.sipapp.pcscf.access.SigcompCompartments;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.access.UeLocator;
import org.sallyport.sipapp.pcscf.access.UeProbe;
import org.sallyport.sipapp.pcscf.call.CallHandling;
import org.sallyport.sipapp.pcscf.call.CallTable;
import org.sallyport.sipapp.pcscf.history.HistoryRecorder;
import org.sallyport.sipapp.pcscf.register.FlowLimit;
import org.sallyport.sipapp.pcscf.register.PreviousHolders;
import org.sallyport.sipapp.pcscf.register.RegisterChains;
import org.sallyport.sipapp.pcscf.register.Resolver;
import org.sallyport.sipapp.pcscf.route.RegEventSubscriber;
import org.sallyport.sipapp.pcscf.route.RoutingChains;
import org.sallyport.state.RuntimeRegistry;

/** The P-CSCF's node: its ports, its servlet, and what they share (TS 33.203 7; TS 24.229 5.2). */
public final class Pcscf implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Pcscf.class.getName());

  private final SettingsSource config;
  private final SaTable table;

  private final CoreTopology topology;

  private final UeLocator phones;
  private final Optional<SigcompCompartments> sigcomp;
  private final RegEventSubscriber regEvent;
  private final Resolver resolver;
  private final TlsPort tls;
  private final CallHandling calls;
  private final FlowLimit flows;
  private final PeerMonitor homeNetwork;
  private final SipNode node;
  private final PcscfOverloadControl overload;
  private final UeProbe probe;
  private final NonIpsecBindings bindings;

  /** A standby has no socket from which to watch the home network. */
  private volatile boolean isListening;

  public Pcscf(
      SettingsSource config,
      TimeSource time,
      Journal journal,
      History history,
      CoreTopology topology,
      SipThreads threads,
      LocalRegEvent localRegEvent,
      SaTable table,
      NonIpsecBindings bindings,
      HssMonitor hss,
      CallHandling.Backing backing)
      throws IOException {
    this.config = config;
    this.table = table;
    this.bindings = bindings;

    this.topology = topology;
    NonIpsecChallenges challenges = new NonIpsecChallenges(time, config);
    phones = new UeLocator(table, bindings);
    calls =
        new CallHandling(config, time, journal, backing, phones, this::node, this::endUnreachable);
    sigcomp = SigcompCompartments.of(config, time, topology, phones);
    regEvent = new RegEventSubscriber(time, topology, phones, this::sendToCore);
    resolver = new Resolver(time.newScheduler("pcscf-resolver-timer"));
    overload =
        new PcscfOverloadControl(
            config,
            time,
            journal,
            topology,
            phones,
            challenges,
            hss,
            time.newScheduler("pcscf-overload"));
    probe = new UeProbe(table, this::sendToUe);
    tls = new TlsPort(config, time, journal);
    flows = new FlowLimit(config);
    homeNetwork =
        new PeerMonitor(
            config, time, new HomeNetwork(config, topology.peers().resolver(), this::sendToCore));
    RegisterChains register =
        new RegisterChains(
            config, time, journal, topology, table, bindings, challenges, tls, flows);
    RoutingChains routing =
        new RoutingChains(config, time, journal, topology, sigcomp, calls.table());
    PcscfChains chains =
        new PcscfChains(
            register.request(resolver, probe, overload.concurrency()),
            register.response(
                regEvent,
                sigcomp,
                new PreviousHolders(table, probe, this::endUnreachable),
                calls,
                homeNetwork),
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

    node.protectBy(topology.tls());
    node.admitBy(overload, config.get(SettingKeys.CONNECTIONS_PER_ADDRESS));
    sigcomp.ifPresent(node::compressBy);

    HistoryRecorder recorder = new HistoryRecorder(topology, phones, history);
    node.observeBy(recorder);
    table.onChange(recorder::changed);
    table.onGone(this::gone);
    table.onDisplaced(this::reportDisplaced);
    bindings.onGone(this::ended);
    localRegEvent.listen(regEvent::changed);
  }

  /** Takes note of the phones that the tables hold already. */
  public void resume() {
    table.forEach(entry -> entry.ueContext().ifPresent(this::resumed));
    bindings.all().forEach(binding -> resumed(binding.ueContext()));
  }

  private void resumed(UeContext phone) {
    flows.registered(phone.contactKey());
    phone.identitySets().forEach(topology.peers()::learnScscf);
  }

  /** Call it just before {@link #listen}. */
  public void recoverCalls() {
    calls.recover();
  }

  /**
   * @param mayAct false while another node may have taken over
   */
  public void listen(LoopbackTransport loopback, BooleanSupplier mayAct) throws IOException {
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
      tls.listen(
          node,
          settings.get(SettingKeys.LISTEN).stream()
              .map(address -> new InetSocketAddress(address, settings.get(SettingKeys.TLS_PORT)))
              .toList());
    }
    listenOnFormerPorts(settings);
    calls.start(mayAct);
    homeNetwork.start();
    isListening = true;
  }

  /** Empty unless the setting home-network names another core. */
  public Optional<PeerStatus> homeNetwork() {
    return homeNetwork.status().stream().filter(any -> isListening).findFirst();
  }

  public boolean reachesHomeNetwork() {
    return config
        .get(PeerKeys.HOME_NETWORK)
        .filter(any -> isListening)
        .map(homeNetwork::isUp)
        .orElse(true);
  }

  public CallTable calls() {
    return calls.table();
  }

  SipNode node() {
    return node;
  }

  UeProbe probe() {
    return probe;
  }

  /**
   * Asks our S-CSCF to authenticate the phone again. It may have ended the registration unheard.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // At worst the phone keeps SAs that are safe.
  void reportTakenOver(UeContext phone) {
    if (!config.get().hasOtherHomeNetwork()) {
      regEvent
          .report(phone, FlowFailure.TAKEN_OVER)
          .thenAccept(
              status -> {
                if (status == CoreReason.SUBSCRIPTION_FORBIDDEN.status()) {
                  forget(phone);
                }
              });
    }
  }

  /** A phone whose ports the settings no longer have is told so from its old port_pc. */
  private void listenOnFormerPorts(Settings settings) {
    Set<InetSocketAddress> former = new HashSet<>();
    table.forEach(
        entry -> {
          ClientPort port = entry.set().pcscf().portC();
          if (!settings.allows(AccessMechanism.IPSEC)
              || settings.protectedPorts().stream()
                  .noneMatch(ours -> ours.number() == port.number())) {
            former.add(port.at(entry.set().pcscfAddress()));
          }
        });
    for (InetSocketAddress port : former) {
      try {
        node.listen(port, Transport.UDP);
      } catch (IOException e) {
        LOG.log(Level.WARNING, e.getMessage() + " Its phones are not told to register again.");
      }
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
    if (isBack) {
      return CompletableFuture.completedFuture(phone);
    }
    table.markSendOnly(phone.flowToken());
    return regEvent.reportLost(phone).thenRun(() -> forget(phone));
  }

  /** Ends a phone's SAs or binding, unless it has registered again. */
  public void forget(UeContext phone) {
    phones.revise(
        phone.flowToken(),
        now -> now.identitySets().equals(phone.identitySets()) ? now.withoutIdentities() : now);
  }

  /** Takes over the phone's new Service-Route. */
  public void reroute(UeContext moved) {
    phones.revise(
        moved.flowToken(),
        now ->
            new UeContext(
                now.contactKey(),
                now.flowToken(),
                now.dialogKey(),
                now.transport(),
                moved.identitySets()));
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
    flows.gone(contactKey);
    calls.gone(contactKey);
    sigcomp.ifPresent(it -> it.close(contactKey));
  }

  private void ended(NonIpsecBinding binding) {
    gone(binding.contactKey());
    tls.release(binding.origin(), NonIpsecBindings.NOTIFY_GRACE);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // At worst the S-CSCF keeps it until it expires.
  private void reportDisplaced(UeContext phone) {
    regEvent.reportLost(phone);
  }

  private void endUnreachable(UeContext phone) {
    reportDisplaced(phone);
    forget(phone);
  }

  private CompletableFuture<SipMessage> sendToUe(SipMessage request, PeerChannel channel) {
    return node.send(request, channel);
  }

  private CompletableFuture<SipMessage> sendToCore(SipMessage request) {
    return node.send(request);
  }

  @Override
  public void close() {
    homeNetwork.close();
    overload.close();
    tls.close();
    node.close();
    calls.close();
    resolver.close();
  }
}
