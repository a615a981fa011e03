package org.sallyport.sipapp;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.sallyport.core.cluster.ClusterView;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.diameter.CxClient;
import org.sallyport.cx.diameter.CxPool;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sipapp.common.Environment;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.LocalRegEvent;
import org.sallyport.sipapp.icscf.Icscf;
import org.sallyport.sipapp.pcscf.Pcscf;
import org.sallyport.sipapp.scscf.Scscf;
import org.sallyport.sipapp.scscf.registrar.HssRequests;
import org.sallyport.sipapp.scscf.registrar.NetworkActions;
import org.sallyport.state.Configuration;
import org.sallyport.state.HistoryBean;
import org.sallyport.state.JournalBean;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.cluster.Membership;
import org.sallyport.state.cluster.RegistrationReplication;
import org.sallyport.state.registration.RegistrationRows;
import org.sallyport.state.sa.RecoveredState;
import org.sallyport.state.sa.SaManager;
import org.sallyport.state.store.Vault;

/** Runs the CSCFs of the setting roles for as long as the application is deployed. */
@Startup
@Singleton
@DependsOn({
  "HssServer",
  "SaManager",
  "RegistrationRows",
  "Configuration",
  "JournalBean",
  "RuntimeRegistry",
  "Vault"
})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class Cscfs {
  private static final Logger LOG = System.getLogger(Cscfs.class.getName());

  @EJB private Configuration configuration;
  @EJB private JournalBean refusals;
  @EJB private HistoryBean memory;
  @EJB private RuntimeRegistry nodes;
  @EJB private SaManager sas;
  @EJB private RegistrationRows rows;
  @EJB private Vault vault;

  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private Optional<Membership> cluster = Optional.empty();

  @PostConstruct
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void start() {
    Settings settings = configuration.settings();
    try {
      if (settings.isClustered()) {
        cluster = Optional.of(keep(new Membership(settings)));
      }
      Supplier<ClusterView> views =
          cluster.<Supplier<ClusterView>>map(joined -> joined::view).orElse(() -> ClusterView.NONE);
      Supplier<Settings> source = configuration.source();
      Environment environment =
          new Environment(
              source,
              InstantSource.system(),
              refusals.journal(),
              memory.history(),
              views,
              keep(new SipThreads(() -> source.get().get(SettingKeys.CORE_SHORTCUT))),
              new LocalRegEvent());
      nodes.attachCluster(views);
      if (settings.runs(NodeRole.HSS)) {
        serve(NodeRole.HSS, () -> true, () -> true);
      }
      Optional<Scscf> scscf =
          settings.runs(NodeRole.ICSCF) || settings.runs(NodeRole.SCSCF)
              ? startHomeNetwork(environment)
              : Optional.empty();
      if (settings.runs(NodeRole.PCSCF)) {
        startPcscf(environment, scscf);
      }
      nodes.started();
    } catch (IOException | RuntimeException e) {
      stop();
      throw new IllegalStateException(e.getMessage(), e);
    }
  }

  @PreDestroy
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void stop() {
    nodes.detach();
    sas.beforeRemoval(set -> {});
    while (!started.isEmpty()) {
      try {
        started.pop().close();
      } catch (Exception e) {
        LOG.log(Level.WARNING, "A CSCF did not stop cleanly", e);
      }
    }
  }

  private Optional<Scscf> startHomeNetwork(Environment environment) throws IOException {
    Settings settings = environment.settings();
    CompletableFuture<NetworkActions> actions = new CompletableFuture<>();
    HssClient hss = new HssClient(connect(environment, new HssRequests(actions)));
    // With no HSS to wait for, the node can still serve those who are registered.
    BooleanSupplier isAble = () -> hss.isConnected() || !environment.view().has(NodeRole.HSS);
    Optional<Scscf> local = Optional.empty();
    if (settings.runs(NodeRole.SCSCF)) {
      Optional<RegistrationReplication> sharing =
          cluster.map(joined -> keep(new RegistrationReplication(settings, joined, rows)));
      Registrations registrations =
          sharing
              .map(RegistrationReplication::registrations)
              .orElseGet(() -> new Registrations(rows, rows.all()));
      Scscf scscf = keep(new Scscf(environment, registrations, hss, vault.routeKey()));
      actions.complete(scscf.actions());
      scscf.listen();
      nodes.attachRegistrar(scscf.actions());
      serve(
          NodeRole.SCSCF,
          () ->
              sharing.map(RegistrationReplication::isInStep).orElse(true) && isAble.getAsBoolean(),
          hss::isConnected);
      local = Optional.of(scscf);
    }
    if (settings.runs(NodeRole.ICSCF)) {
      keep(new Icscf(environment, hss, local.map(scscf -> scscf::register))).listen();
      serve(NodeRole.ICSCF, isAble, () -> hss.isConnected() && finds(NodeRole.SCSCF));
    }
    return local;
  }

  /** The I- and S-CSCF of a node share their connections. */
  private CxPool connect(Environment environment, HssRequests listener) {
    Settings settings = environment.settings();
    CxClient.Options options = CxClient.Options.ofCscfs(settings);
    CxPool pool =
        keep(
            new CxPool(
                node -> {
                  CxClient client = CxClient.start(options.towards(node), listener);
                  client.recordIn(environment.history());
                  client.reportTo(environment.journal());
                  return client;
                }));
    if (!settings.get(SettingKeys.HSS).isEmpty()) {
      pool.prefer(settings.get(SettingKeys.HSS));
    } else if (cluster.isEmpty()) {
      pool.prefer(List.of(options.hss()));
    } else {
      cluster.get().onChange(view -> pool.prefer(hssNodes(view, settings)));
    }
    return pool;
  }

  private static List<InetSocketAddress> hssNodes(ClusterView view, Settings settings) {
    return view
        .preferring(settings.get(SettingKeys.CORE_ADDRESS), NodeRole.HSS, settings.nodeName())
        .stream()
        .map(node -> new InetSocketAddress(node, settings.get(SettingKeys.HSS_PORT)))
        .toList();
  }

  private void startPcscf(Environment environment, Optional<Scscf> scscf) throws IOException {
    Pcscf pcscf = keep(new Pcscf(environment, sas.table(), sas.bindings()));
    sas.beforeRemoval(pcscf::disconnect);
    Reconciliation reconciliation =
        keep(new Reconciliation(environment, pcscf, scscf.map(Scscf::lostPhones)));
    RecoveredState recovered = sas.takeRecovered();
    reconciliation.report(recovered);
    // Other nodes write the store too, so in a cluster only the store is sure to be whole.
    reconciliation.compare(
        recovered,
        cluster.isPresent() ? rows.all() : scscf.orElseThrow().lostPhones().registrations());
    pcscf.listen();
    reconciliation.repair();
    nodes.attachTls(pcscf::tlsKeys);
    nodes.attachTlsConnections(pcscf::tlsConnections);
    boolean outsideHss = !environment.get(SettingKeys.HSS).isEmpty();
    serve(
        NodeRole.PCSCF,
        () -> true,
        () ->
            finds(NodeRole.ICSCF) && finds(NodeRole.SCSCF) && (outsideHss || finds(NodeRole.HSS)));
  }

  /**
   * @param isAble whether other nodes may begin to use it
   * @param isServing whether it has all that it needs to register a phone
   */
  private void serve(NodeRole role, BooleanSupplier isAble, BooleanSupplier isServing) {
    cluster.ifPresent(joined -> joined.offer(role, isAble));
    nodes.attach(role, () -> finds(role) && isServing.getAsBoolean());
  }

  /** A single node has what it needs, or its settings would have been refused. */
  private boolean finds(NodeRole role) {
    return cluster.map(joined -> joined.view().has(role)).orElse(true);
  }

  private <T extends AutoCloseable> T keep(T part) {
    started.push(part);
    return part;
  }
}
