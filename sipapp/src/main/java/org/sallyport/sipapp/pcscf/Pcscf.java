package org.sallyport.sipapp.pcscf;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.ContextVia;
import org.sallyport.container.SipNode;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.NonIpsecChallenges;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.sip.tls.TlsSession;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.common.CscfServlet;
import org.sallyport.sipapp.common.Environment;
import org.sallyport.sipapp.pcscf.access.FirstHop;
import org.sallyport.sipapp.pcscf.access.PcscfOverloadControl;
import org.sallyport.sipapp.pcscf.access.PcscfTransportPolicy;
import org.sallyport.sipapp.pcscf.access.SigcompCompartments;
import org.sallyport.sipapp.pcscf.access.StripNetworkHeaders;
import org.sallyport.sipapp.pcscf.access.StripUntrustedHeaders;
import org.sallyport.sipapp.pcscf.access.TlsPort;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.access.UeLocator;
import org.sallyport.sipapp.pcscf.history.HistoryRecorder;
import org.sallyport.sipapp.pcscf.register.AddressIndicator;
import org.sallyport.sipapp.pcscf.register.ChallengeToPhone;
import org.sallyport.sipapp.pcscf.register.ChooseMechanism;
import org.sallyport.sipapp.pcscf.register.CommitRegistration;
import org.sallyport.sipapp.pcscf.register.ConsistencyChecks;
import org.sallyport.sipapp.pcscf.register.DetectNat;
import org.sallyport.sipapp.pcscf.register.FailedAuthentication;
import org.sallyport.sipapp.pcscf.register.IntegrityProtected;
import org.sallyport.sipapp.pcscf.register.NoEmergencyRegistration;
import org.sallyport.sipapp.pcscf.register.ReadRegister;
import org.sallyport.sipapp.pcscf.register.RegisterRequest;
import org.sallyport.sipapp.pcscf.register.Resolver;
import org.sallyport.sipapp.pcscf.register.RightSa;
import org.sallyport.sipapp.pcscf.register.SameUser;
import org.sallyport.sipapp.pcscf.register.SelectAlgorithms;
import org.sallyport.sipapp.pcscf.register.SourceAddress;
import org.sallyport.sipapp.pcscf.register.TlsAgreement;
import org.sallyport.sipapp.pcscf.register.TlsIndicator;
import org.sallyport.sipapp.pcscf.register.ToHomeNetwork;
import org.sallyport.sipapp.pcscf.route.AssertCalleeIdentity;
import org.sallyport.sipapp.pcscf.route.AssertIdentity;
import org.sallyport.sipapp.pcscf.route.DialogParty;
import org.sallyport.sipapp.pcscf.route.Emergency;
import org.sallyport.sipapp.pcscf.route.FindUe;
import org.sallyport.sipapp.pcscf.route.ForwardToUe;
import org.sallyport.sipapp.pcscf.route.OriginatingRequest;
import org.sallyport.sipapp.pcscf.route.RecordRouteForCaller;
import org.sallyport.sipapp.pcscf.route.RegEventSubscriber;
import org.sallyport.sipapp.pcscf.route.ServiceRoute;
import org.sallyport.sipapp.pcscf.route.TerminatingRequest;
import org.sallyport.sipapp.pcscf.route.ToCore;
import org.sallyport.state.RuntimeRegistry;

/** The P-CSCF, and the order of its interceptors (TS 33.203 7; TS 24.229 5.2). */
public final class Pcscf implements AutoCloseable {
  private final Environment environment;
  private final Resolver resolver = new Resolver();
  private final TlsPort tls;
  private final SipNode node;
  private final PcscfOverloadControl overload;
  private final UeLocator phones;
  private final RegEventSubscriber regEvent;
  private final Optional<SigcompCompartments> sigcomp;
  private final Chain<RegisterRequest> registers;
  private final Chain<ChainResponse<RegisterRequest>> registerAnswers;
  private final Chain<OriginatingRequest> fromPhone;
  private final Chain<ChainResponse<OriginatingRequest>> answersToPhone;
  private final Chain<TerminatingRequest> toPhone;
  private final Chain<ChainResponse<TerminatingRequest>> answersFromPhone;

  public Pcscf(Environment environment, SaTable table, NonIpsecBindings bindings)
      throws IOException {
    this.environment = environment;
    phones = new UeLocator(table, bindings);
    Journal journal = environment.journal();
    sigcomp = SigcompCompartments.of(environment, phones);
    node =
        new SipNode(
            "pcscf",
            environment.threads(),
            new CscfServlet(this::handle, this::handle),
            new PcscfTransportPolicy(environment, phones),
            journal);
    regEvent = new RegEventSubscriber(environment, phones, node::send);

    tls = new TlsPort(environment);
    connect(table, bindings);
    NonIpsecChallenges challenges =
        new NonIpsecChallenges(environment.clock(), environment.source());
    overload = new PcscfOverloadControl(environment, phones, challenges);
    node.admitBy(overload, environment.get(SettingKeys.CONNECTIONS_PER_ADDRESS));

    registers =
        new Chain<>(
            journal,
            List.of(
                new FirstHop(),
                new ReadRegister(),
                new SameUser(),
                new NoEmergencyRegistration(),
                new DetectNat(environment),
                new ChooseMechanism(environment),
                new SourceAddress(resolver),
                new RightSa(table),
                new ConsistencyChecks(),
                new SelectAlgorithms(environment, table),
                new TlsIndicator(environment, tls),
                new TlsAgreement(environment, challenges),
                new AddressIndicator(challenges),
                new StripUntrustedHeaders(),
                new IntegrityProtected(environment),
                new ToHomeNetwork(environment, bindings)));
    registerAnswers =
        new Chain<>(
            journal,
            List.of(
                new ChallengeToPhone(environment, table, challenges),
                new FailedAuthentication(),
                new StripNetworkHeaders<>(),
                new CommitRegistration(environment, table, bindings, tls, regEvent, sigcomp)));
    fromPhone =
        new Chain<>(
            journal,
            List.of(
                new FirstHop(),
                new StripUntrustedHeaders(),
                new AssertIdentity(environment),
                new DialogParty(),
                new Emergency(environment),
                new ServiceRoute(),
                new ToCore(environment)));
    var recordRoute = new RecordRouteForCaller(environment, sigcomp);
    answersToPhone = new Chain<>(journal, List.of(recordRoute, new StripNetworkHeaders<>()));
    toPhone =
        new Chain<>(
            journal,
            List.of(
                regEvent, new FindUe(environment, phones), new ForwardToUe(environment, sigcomp)));
    answersFromPhone = new Chain<>(journal, List.of(new AssertCalleeIdentity(environment)));
  }

  public void listen() throws IOException {
    Settings settings = environment.settings();
    node.listenInCore(environment.pcscf());
    for (InetAddress address : settings.get(SettingKeys.LISTEN)) {
      if (settings.allows(AccessMechanism.IPSEC)) {
        node.listen(settings.get(SettingKeys.PORT_PS).at(address), Transport.UDP, Transport.TCP);
        for (ClientPort port : settings.get(SettingKeys.PORT_PC)) {
          // On TCP it only dials (TS 33.203 7.1).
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

  /** Ends a phone's SAs or association, unless it has registered again. */
  public void forget(UeContext phone) {
    phones.revise(
        phone.flowToken(),
        now -> now.identitySets().equals(phone.identitySets()) ? now.withoutIdentities() : now);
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

  private void gone(Impi impi) {
    regEvent.forget(impi);
    sigcomp.ifPresent(it -> it.close(impi));
  }

  private void ended(NonIpsecBinding binding) {
    gone(binding.ueContext().impi());
    tls.release(binding.origin(), NonIpsecBindings.FAREWELL);
  }

  private void connect(SaTable table, NonIpsecBindings bindings) {
    HistoryRecorder recorder = new HistoryRecorder(environment, phones);
    node.tap(recorder);
    table.onChange(recorder::changed);
    table.onGone(this::gone);
    bindings.onGone(this::ended);
    environment.regEvent().listen(regEvent::changed);
    sigcomp.ifPresent(node::compressBy);
  }

  private void handle(SipServletRequest request) {
    RequestContext context = ContextVia.find(request);
    if (!(context.channel() instanceof UeChannel channel)) {
      run(toPhone, new TerminatingRequest(request));
    } else if (request.getMethod().equals("REGISTER")) {
      run(registers, new RegisterRequest(request, channel));
    } else {
      run(fromPhone, new OriginatingRequest(request, channel));
    }
  }

  private void handle(SipServletResponse response) {
    ChainRequest asked = ContextVia.find(response).kept(ChainRequest.class).orElseThrow();
    if (asked instanceof RegisterRequest register) {
      registerAnswers.run(new ChainResponse<>(register, response));
    } else if (asked instanceof OriginatingRequest request) {
      answersToPhone.run(new ChainResponse<>(request, response));
    } else {
      answersFromPhone.run(new ChainResponse<>((TerminatingRequest) asked, response));
    }
  }

  private static <H extends ChainRequest> void run(Chain<H> chain, H request) {
    request.context().keep(request);
    chain.run(request);
  }

  @Override
  public void close() {
    overload.close();
    tls.close();
    node.close();
    resolver.close();
  }
}
