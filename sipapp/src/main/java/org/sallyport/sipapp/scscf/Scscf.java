package org.sallyport.sipapp.scscf;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.SipNode;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.digest.DigestLockout;
import org.sallyport.core.digest.Nonces;
import org.sallyport.core.registrar.Challenges;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.common.CscfServlet;
import org.sallyport.sipapp.common.Environment;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.scscf.auth.AkaChallenge;
import org.sallyport.sipapp.scscf.auth.AkaResponse;
import org.sallyport.sipapp.scscf.auth.BearerCheck;
import org.sallyport.sipapp.scscf.auth.Bind;
import org.sallyport.sipapp.scscf.auth.ChooseScheme;
import org.sallyport.sipapp.scscf.auth.DeclinedChallenge;
import org.sallyport.sipapp.scscf.auth.ExpiryLimits;
import org.sallyport.sipapp.scscf.auth.ProtectedRefresh;
import org.sallyport.sipapp.scscf.auth.ReadRegister;
import org.sallyport.sipapp.scscf.auth.ScscfRegister;
import org.sallyport.sipapp.scscf.auth.SipDigest;
import org.sallyport.sipapp.scscf.registrar.LostBearers;
import org.sallyport.sipapp.scscf.registrar.LostPhones;
import org.sallyport.sipapp.scscf.registrar.NetworkActions;
import org.sallyport.sipapp.scscf.registrar.Notifier;
import org.sallyport.sipapp.scscf.registrar.Profiles;
import org.sallyport.sipapp.scscf.registrar.Registrar;
import org.sallyport.sipapp.scscf.registrar.RegistrarExecutor;
import org.sallyport.sipapp.scscf.registrar.ThirdPartyRegistration;

/** The S-CSCF, and the order of its interceptors (TS 24.229 5.4). */
public final class Scscf implements AutoCloseable {
  private final Environment environment;
  private final SipNode node;
  private final RegistrarExecutor executor;
  private final Scheduler scheduler = TimeSource.SYSTEM.newScheduler("scscf-expiry");
  private final NetworkActions actions;
  private final LostPhones lostPhones;
  private final TrustDomainBoundary boundary;
  private final DefaultHandling defaultHandling;
  private final Chain<ScscfRegister> registers;
  private final Chain<ScscfRequest> requests;

  public Scscf(
      Environment environment, Registrations registrations, HssClient hss, DialogKey routeKey)
      throws IOException {
    this.environment = environment;
    executor = new RegistrarExecutor(registrations);
    boundary = new TrustDomainBoundary(environment, routeKey);
    defaultHandling = new DefaultHandling(environment);
    node =
        new SipNode(
            "scscf",
            environment.threads(),
            new CscfServlet(this::handle, this::handle),
            new ScscfTransportPolicy(environment),
            environment.journal());
    Challenges challenges = new Challenges(environment.clock());
    ThirdPartyRegistration servers = new ThirdPartyRegistration(environment, node::send);
    Notifier notifier = new Notifier(environment, registrations, executor, servers, node::send);
    Registrar registrar =
        new Registrar(
            environment, registrations, challenges, new LostBearers(), executor, hss, notifier);
    lostPhones = new LostPhones(registrar);
    actions = new NetworkActions(environment, registrations, executor, registrar, notifier);

    registers =
        new Chain<>(
            environment.journal(),
            List.of(
                new CoreOnly(environment),
                new ReadRegister(),
                new ExpiryLimits(environment),
                new ChooseScheme(environment),
                new DeclinedChallenge(challenges, registrar),
                new AkaResponse(challenges, registrar),
                new ProtectedRefresh(environment, registrations),
                new BearerCheck(environment, registrations, hss),
                new SipDigest(
                    environment,
                    registrations,
                    hss,
                    new Nonces(environment.clock(), new SecureRandom()),
                    new DigestLockout(environment.clock())),
                new AkaChallenge(environment, challenges, hss),
                new Bind(environment, registrar, servers, actions)));
    Profiles profiles = new Profiles(registrar);
    requests =
        new Chain<>(
            environment.journal(),
            List.of(
                new CoreOnly(environment),
                new OwnRoute(environment),
                boundary,
                new ServedUser(environment, registrations),
                new RegEventSubscribe(environment, registrations, notifier, lostPhones),
                new InDialog(environment, boundary),
                new ApplyFilterCriteria(environment, profiles, defaultHandling, routeKey),
                new Originating(environment, profiles, hss, boundary),
                new Terminating(environment, registrations)));
  }

  public void listen() throws IOException {
    node.listenInCore(environment.scscf());
    scheduler.every(Duration.ofMillis(250), actions::expire);
  }

  public LostPhones lostPhones() {
    return lostPhones;
  }

  public NetworkActions actions() {
    return actions;
  }

  /** Answers a REGISTER, which the I-CSCF of this process may have received. */
  public void register(SipServletRequest request) {
    registers.run(new ScscfRegister(request, environment.now()));
  }

  private void handle(SipServletRequest request) {
    if (request.getMethod().equals("REGISTER")) {
      register(request);
    } else {
      requests.run(new ScscfRequest(request, environment.settings()));
    }
  }

  private void handle(SipServletResponse response) {
    defaultHandling.answered(response);
    boundary.answered(response);
  }

  @Override
  public void close() {
    scheduler.close();
    node.close();
    executor.close();
  }
}
