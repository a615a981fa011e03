package org.sallyport.sipapp.scscf;

import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.sallyport.container.SipNode;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.registrar.Challenges;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transport.LoopbackTransport;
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
  private final SipNode node;
  private final Scheduler scheduler;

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
      DialogKey routeKey)
      throws IOException {
    this.config = config;
    this.journal = journal;
    this.topology = topology;
    clock = time;
    executor = new RegistrarExecutor(registrations);
    ThirdPartyRegistration servers =
        new ThirdPartyRegistration(config, clock, journal, topology, this::send);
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
    lostPhones = new LostPhones(topology, registrar);
    actions = new NetworkActions(config, clock, registrations, executor, registrar, notifier);
    TrustDomainBoundary boundary = new TrustDomainBoundary(config, topology, routeKey);
    DefaultHandling defaultHandling = new DefaultHandling(config, journal);
    ScscfChains chains =
        new ScscfChains(
            RegisterChain.of(
                config, clock, journal, topology, new CoreOnly(config), registrar, actions),
            requestChain(boundary, defaultHandling, routeKey, localCalls),
            new Chain<>(
                journal,
                List.of(
                    defaultHandling::onResponse,
                    boundary::onResponse,
                    new HideServiceUnavailable<>())));
    node =
        new SipNode(
            threads,
            new ScscfServlet(config, clock, topology, chains),
            new ScscfTransportPolicy(config, topology),
            journal);
    scheduler = time.newScheduler("scscf-expiry");
  }

  private Chain<ScscfRequest> requestChain(
      TrustDomainBoundary boundary,
      DefaultHandling defaultHandling,
      DialogKey routeKey,
      LocalCallRouting localCalls) {
    Registrations registrations = registrar.registrations();
    Profiles profiles = new Profiles(clock, topology, registrar);
    return new Chain<>(
        journal,
        List.of(
            new CoreOnly(config),
            RequiredExtensions.OF_PROXY,
            new AnswerOptions(config),
            new OwnRoute(topology),
            boundary,
            new ServedUser(config, clock, registrations),
            new RegEventSubscribe(
                config, clock, topology, registrations, registrar.notifier(), lostPhones),
            new InDialog(config, topology, boundary),
            new ApplyFilterCriteria(
                config, clock, journal, topology, profiles, defaultHandling, routeKey),
            new GlobalCallerNumber(config),
            new Originating(config, topology, profiles, registrar.hss(), boundary, localCalls),
            new Terminating(clock, registrations)));
  }

  public void listen(LoopbackTransport loopback) throws IOException {
    node.listenInCore(topology.scscf(), loopback);
    scheduler.every(Duration.ofMillis(250), actions::expire);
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

  @Override
  public void close() {
    scheduler.close();
    node.close();
    executor.close();
  }
}
