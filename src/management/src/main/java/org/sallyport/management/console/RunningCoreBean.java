package org.sallyport.management.console;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Local;
import jakarta.ejb.SessionContext;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import jakarta.inject.Inject;
import jakarta.ws.rs.WebApplicationException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.sallyport.api.Why;
import org.sallyport.core.call.CallControl;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.Explanation;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.Ports;
import org.sallyport.core.settings.Settings;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;
import org.sallyport.management.Explainer;
import org.sallyport.management.SubscriberResolver;
import org.sallyport.state.Configuration;
import org.sallyport.state.JournalBean;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.SecurityLog;
import org.sallyport.state.sa.SaManager;
import org.sallyport.state.store.Unavailable;
import org.sallyport.subsystem.link.DeploymentLink;
import org.sallyport.subsystem.link.OperationRefusedException;
import org.sallyport.subsystem.link.Page;
import org.sallyport.subsystem.link.Query;
import org.sallyport.subsystem.link.RunningCore;
import org.sallyport.tls.CertificateProblem;
import org.sallyport.tls.CertificateUse;
import org.sallyport.tls.Certificates;

/** Answers the subsystem. WildFly has checked the caller's role before any call gets here. */
@Startup
@Singleton
@Local(RunningCore.class)
@DependsOn({"Configuration", "RuntimeRegistry", "JournalBean", "SaManager"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class RunningCoreBean implements RunningCore {
  private static final int LATEST_EVENTS = 100;

  @EJB private Configuration configuration;
  @EJB private RuntimeRegistry runtime;
  @EJB private JournalBean refusals;
  @EJB private SaManager sas;
  @EJB private SecurityLog log;
  @Inject private SubscriberResolver resolver;
  @Inject private ConsoleListings listings;
  @Inject private ConsoleCalls calls;
  @Inject private Explainer explainer;
  @Resource private SessionContext context;

  @Resource(lookup = IpsecConnectionFactory.JNDI_NAME)
  private IpsecConnectionFactory backends;

  /** Work that may find that WHO names nobody. */
  @FunctionalInterface
  private interface Lookup<T> {
    T get() throws OperationRefusedException;
  }

  @PostConstruct
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void attach() {
    // The container's proxy gives management threads the EAR's class loader and names.
    DeploymentLink.attach(context.getBusinessObject(RunningCore.class));
  }

  @PreDestroy
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void detach() {
    DeploymentLink.detach();
  }

  @Override
  public void checkCertificate(Map<String, String> stored) throws OperationRefusedException {
    Settings settings = Settings.from(stored, System.getProperties());
    try {
      if (settings.allows(AccessMechanism.TLS)) {
        Certificates.check(settings, Instant.now());
      }
      if (CertificateUse.WEB.isNeeded(settings)) {
        Certificates.check(CertificateUse.WEB, settings, Instant.now());
      }
    } catch (CertificateProblem e) {
      throw new OperationRefusedException(e.text());
    }
  }

  @Override
  public void checkPorts(Map<String, String> stored) throws OperationRefusedException {
    List<String> problems =
        Ports.problems(Settings.from(stored, System.getProperties()), configuration.settings());
    if (!problems.isEmpty()) {
      throw new OperationRefusedException(String.join(" ", problems));
    }
  }

  @Override
  public void follow(Map<String, String> stored) {
    configuration.follow(stored);
  }

  @Override
  public Map<String, String> awaitingReload() {
    return configuration.awaitingReload();
  }

  @Override
  public boolean isReady() {
    return runtime.isServing();
  }

  @Override
  public String backend() {
    try (IpsecConnection ipsec = backends.getConnection()) {
      return ipsec.backend().name() + ". " + ipsec.backend().why();
    }
  }

  @Override
  public int registrationCount() {
    return runtime.registrar().map(RuntimeRegistry.Registrar::registrations).orElse(0);
  }

  @Override
  public int saSetCount() {
    return sas.table().size();
  }

  @Override
  public int tlsSessionCount() {
    return (int) listings.onTls().count();
  }

  @Override
  public Map<String, Long> refusals() {
    return refusals.counts();
  }

  @Override
  public Page<RunningCore.RegistrationRow> registrations(Query query)
      throws OperationRefusedException {
    return lookUp(() -> listings.registrations(query));
  }

  @Override
  public Page<RunningCore.SaSetRow> saSets(Query query) throws OperationRefusedException {
    return lookUp(() -> listings.saSets(query));
  }

  @Override
  public Page<RunningCore.TlsSession> tlsSessions(Query query) throws OperationRefusedException {
    return lookUp(() -> listings.tlsSessions(query));
  }

  @Override
  public int callCount() {
    return runtime.calls().map(CallControl::size).orElse(0);
  }

  @Override
  public Page<RunningCore.CallRow> calls(Query query) throws OperationRefusedException {
    return lookUp(() -> calls.inProgress(query));
  }

  @Override
  public List<RunningCore.CallRow> callRecords(int limit) throws OperationRefusedException {
    return lookUp(() -> calls.latestRecords(limit));
  }

  @Override
  public List<String> endCalls(String who) throws OperationRefusedException {
    List<String> ended = lookUp(() -> calls.end(who));
    log.acted("wildfly", "management", "end-calls " + who, "done");
    return ended;
  }

  @Override
  public List<String> deregister(String who) throws OperationRefusedException {
    return act("deregister", who, RuntimeRegistry.Registrar::deregister);
  }

  @Override
  public List<String> reauthenticate(String who) throws OperationRefusedException {
    return act("reauthenticate", who, RuntimeRegistry.Registrar::reauthenticate);
  }

  @Override
  public RunningCore.ExplainResult explain(String who) throws OperationRefusedException {
    Explanation explanation = lookUp(() -> explainer.explain(who));
    Verdict verdict = explanation.verdict();
    List<Event> events = explanation.events();
    Optional<Verdict> call = explainer.lastCall(who).map(Why.LastCall::verdict);
    return new RunningCore.ExplainResult(
        verdict.code(),
        verdict.good(),
        verdict.sentence(),
        verdict.cure(),
        events.stream()
            .skip(Math.max(0, events.size() - LATEST_EVENTS))
            .map(RunningCoreBean::line)
            .toList(),
        call.map(Verdict::code).orElse(""),
        call.map(Verdict::sentence).orElse(""),
        call.map(Verdict::cure).orElse(""));
  }

  private List<String> act(
      String operation, String who, BiPredicate<RuntimeRegistry.Registrar, Impi> action)
      throws OperationRefusedException {
    RuntimeRegistry.Registrar registrar =
        runtime
            .registrar()
            .orElseThrow(() -> new OperationRefusedException(runtime.lacks(NodeRole.SCSCF)));
    List<String> affected = new ArrayList<>();
    for (Impi impi : lookUp(() -> resolver.resolve(who))) {
      if (action.test(registrar, impi)) {
        affected.add(impi.value());
      }
    }
    // WildFly's own audit log has the user, if it is switched on.
    log.acted(
        "wildfly",
        "management",
        operation + " " + who,
        affected.isEmpty() ? "not registered" : "done");
    if (affected.isEmpty()) {
      throw new OperationRefusedException(
          who + " is not registered. See who is with :list-registrations.");
    }
    return affected;
  }

  private static String line(Event event) {
    return String.join(
            " ",
            event.at().truncatedTo(ChronoUnit.MILLIS).toString(),
            event.kind().token(),
            event.text(),
            event.detail())
        .strip();
  }

  private static <T> T lookUp(Lookup<T> lookup) throws OperationRefusedException {
    try {
      return lookup.get();
    } catch (WebApplicationException e) {
      throw new OperationRefusedException(String.valueOf(e.getMessage()));
    } catch (Unavailable away) {
      throw new OperationRefusedException(away.sentence());
    }
  }
}
