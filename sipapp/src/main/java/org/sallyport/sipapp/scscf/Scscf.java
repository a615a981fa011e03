package org.sallyport.sipapp.scscf;

import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.sallyport.container.SipNode;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.digest.TrunkCredentials;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.Challenges;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transport.LoopbackTransport;
import org.sallyport.sip.transport.TransportPolicy;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.common.AnswerOptions;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HideServiceUnavailable;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.LocalCallRouting;
import org.sallyport.sipapp.common.LocalRegEvent;
import org.sallyport.sipapp.common.RequiredExtensions;
import org.sallyport.sipapp.scscf.auth.RegisterChain;
import org.sallyport.sipapp.scscf.registrar.LostBearers;
import org.sallyport.sipapp.scscf.registrar.LostPhones;
import org.sallyport.sipapp.scscf.registrar.NetworkActions;
import org.sallyport.sipapp.scscf.registrar.Notifier;
import org.sallyport.sipapp.scscf.registrar.Profiles;
import org.sallyport.sipapp.scscf.registrar.Registrar;
import org.sallyport.sipapp.scscf.registrar.RegistrarExecutor;
import org.sallyport.sipapp.scscf.registrar.ThirdPartyRegistration;
import org.sallyport.sipapp.scscf.trunk.HopDigest;
import org.sallyport.sipapp.scscf.trunk.HopTls;
import org.sallyport.sipapp.scscf.trunk.Hops;
import org.sallyport.sipapp.scscf.trunk.OutsideCalls;
import org.sallyport.sipapp.smsc.Recipients;

/** The S-CSCF's node, and the order of its interceptors (TS 24.229 5.4). */
public final class Scscf implements AutoCloseable {
  private final SettingsSource config;
  private final InstantSource clock;
  private final Journal journal;
  private final CoreTopology topology;
  private final RegistrarExecutor executor;
  private final Registrar registrar;
  private final NetworkActions actions;
  private final LostPhones lostPhones;
  private final HopTls hopTls;
  private final Hops hops;
  private final OutsideCalls outsideCalls;
  private final SipNode node;
  private final RegisteredRecipients recipients;
  private final Scheduler scheduler;
  private volatile Consumer<Binding> onRegistered = binding -> {};

  public Scscf(
      SettingsSource config,
      TimeSource time,
      Journal journal,
      CoreTopology topology,
      SipThreads threads,
      LocalRegEvent localRegEvent,
      LocalCallRouting localCalls,
      Registrations registrations,
      HssClient hss,
      DialogKey routeKey,
      TrunkCredentials credentials)
      throws IOException {
    this.config = config;
    this.journal = journal;
    this.topology = topology;
    clock = time;
    executor = new RegistrarExecutor(registrations);
    ThirdPartyRegistration servers =
        new ThirdPartyRegistration(config, clock, journal, topology, registrations, this::send);
    Notifier notifier =
        new Notifier(
            clock, journal, topology, localRegEvent, registrations, executor, servers, this::send);
    registrar =
        new Registrar(
            clock,
            topology,
            registrations,
            new Challenges(clock),
            new LostBearers(),
            executor,
            hss,
            notifier);
    recipients = new RegisteredRecipients(config, clock, registrations, hss);
    scheduler = time.newScheduler("scscf-expiry");
    lostPhones = LostPhones.of(topology, registrar, scheduler);
    actions = new NetworkActions(config, clock, registrations, executor, registrar, notifier);
    TrustDomainBoundary boundary = new TrustDomainBoundary(config, topology, routeKey);
    DefaultHandling defaultHandling = new DefaultHandling(config, journal);
    hopTls = new HopTls(config, clock, journal, topology.peers());
    ScscfTransportPolicy policy = new ScscfTransportPolicy(config, topology, hopTls);
    hops = new Hops(config, time, topology.peers(), hopTls, (probe, at) -> send(probe, at, policy));
    outsideCalls = new OutsideCalls(config, clock);
    RouteOut routes =
        new RouteOut(
            config,
            journal,
            topology.peers(),
            hops,
            new HopDigest(topology.peers(), credentials),
            outsideCalls,
            boundary,
            localCalls);
    ScscfChains chains =
        new ScscfChains(
            RegisterChain.of(
                config,
                clock,
                journal,
                topology,
                new CoreOnly(topology),
                registrar,
                actions,
                binding -> onRegistered.accept(binding)),
            requestChain(boundary, defaultHandling, routeKey, routes),
            new Chain<>(
                journal,
                List.of(
                    defaultHandling::onResponse,
                    routes::onResponse,
                    boundary::onResponse,
                    new HideServiceUnavailable<>())));
    node = new SipNode(threads, new ScscfServlet(config, clock, topology, chains), policy, journal);
    node.protectBy(topology.tls());
  }

  private Chain<ScscfRequest> requestChain(
      TrustDomainBoundary boundary,
      DefaultHandling defaultHandling,
      DialogKey routeKey,
      RouteOut routes) {
    Registrations registrations = registrar.registrations();
    Profiles profiles = new Profiles(clock, topology, registrar);
    ToSmsCentre sms = new ToSmsCentre(config, recipients);
    return new Chain<>(
        journal,
        List.of(
            new CoreOnly(topology),
            RequiredExtensions.OF_PROXY,
            new AnswerOptions(config),
            new OwnRoute(topology),
            boundary,
            new ServedUser(topology, clock, registrations),
            new RegEventSubscribe(
                config, clock, topology, registrations, registrar.notifier(), lostPhones, actions),
            new InDialog(config, topology, boundary, routes.digest(), outsideCalls),
            new EmergencyCallback(clock, topology.peers(), registrations),
            sms::report,
            new ApplyFilterCriteria(
                config, clock, journal, topology, profiles, defaultHandling, routeKey),
            new GlobalCallerNumber(config),
            sms::submission,
            new Originating(config, topology, profiles, registrar.hss(), routes),
            new Terminating(clock, registrations)));
  }

  public void listen(LoopbackTransport loopback) throws IOException {
    node.listenInCore(topology.scscf(), loopback);
    scheduler.every(Duration.ofMillis(250), actions::expire);
    scheduler.every(Duration.ofMinutes(1), outsideCalls::sweep);
    hopTls.listen(node);
    hops.monitor().start();
  }

  /** The P-CSCF's address has moved to this machine, so TCP need not back off any longer. */
  public void reconnectToPcscf() {
    node.disconnectFrom(topology.pcscf().getAddress());
  }

  public List<PeerStatus> hops() {
    return hops.monitor().status();
  }

  public Recipients recipients() {
    return recipients;
  }

  /** Gives the listener each number of a user who has registered, once the 200 is on its way. */
  public void onRegistered(Consumer<String> listener) {
    onRegistered =
        binding ->
            RegisteredRecipients.numbersIn(binding.identities())
                .forEach(number -> listener.accept(number.digits()));
  }

  public LostPhones lostPhones() {
    return lostPhones;
  }

  public NetworkActions actions() {
    return actions;
  }

  private CompletableFuture<SipMessage> send(SipMessage request) {
    return node.send(request);
  }

  private CompletableFuture<SipMessage> send(
      SipMessage request, NextHop at, TransportPolicy policy) {
    return policy
        .locate(SipUri.parse("sip:" + at + at.transport().parameter()).orElseThrow())
        .thenCompose(channels -> node.send(request, channels.get(0)));
  }

  @Override
  public void close() {
    scheduler.close();
    hops.monitor().close();
    hopTls.close();
    node.close();
    executor.close();
  }
}
