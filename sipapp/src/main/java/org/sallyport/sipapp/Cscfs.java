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
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.sallyport.container.ServletHost;
import org.sallyport.core.cluster.ClusterView;
import org.sallyport.core.history.History;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.TimeSource;
import org.sallyport.cx.CxListener;
import org.sallyport.cx.diameter.CxClient;
import org.sallyport.cx.diameter.CxPool;
import org.sallyport.cx.diameter.CxServer;
import org.sallyport.cx.diameter.LocalHss;
import org.sallyport.sipapp.pcscf.Pcscf;
import org.sallyport.sipapp.scscf.Scscf;
import org.sallyport.state.Configuration;
import org.sallyport.state.HistoryBean;
import org.sallyport.state.JournalBean;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.call.CallStorage;
import org.sallyport.state.cluster.ClusterQueries;
import org.sallyport.state.cluster.Membership;
import org.sallyport.state.cluster.RegistrationReplication;
import org.sallyport.state.pair.PairMember;
import org.sallyport.state.registration.RegistrationRows;
import org.sallyport.state.sa.SaManager;
import org.sallyport.state.sms.SmsStorage;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.Vault;
import org.sallyport.state.trunk.CredentialStorage;
import org.sallyport.subsystem.link.SipArchives;
import org.sallyport.tls.NodeTls;

/** Runs the CSCFs of the setting roles for as long as the application is deployed. */
@Startup
@Singleton
@DependsOn({
  "CallStorage",
  "CredentialStorage",
  "HostHealth",
  "HssServer",
  "SaManager",
  "SmsStorage",
  "RegistrationRows",
  "Configuration",
  "JournalBean",
  "RuntimeRegistry",
  "Vault"
})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class Cscfs {

  @EJB private Configuration configuration;
  @EJB private JournalBean journals;
  @EJB private HistoryBean histories;
  @EJB private RuntimeRegistry registry;
  @EJB private LocalHss ownHss;
  @EJB private SaManager sas;
  @EJB private RegistrationRows rows;
  @EJB private CallStorage calls;
  @EJB private Vault vault;
  @EJB private Database database;
  @EJB private SmsStorage sms;
  @EJB private CredentialStorage credentials;

  private Optional<CscfAssembly> running = Optional.empty();
  private volatile BooleanSupplier reachesHomeNetwork = () -> false;
  private NodeTls tls = NodeTls.NONE;
  private Optional<ServletHost> servlets = Optional.empty();
  private volatile Optional<Membership> cluster = Optional.empty();

  @PostConstruct
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void start() {
    Settings settings = configuration.settings();
    Supplier<ClusterView> views = this::view;
    tls = NodeTls.of(settings, vault::linkSecret);
    CscfAssembly cscfs =
        new CscfAssembly(configuration.source(), TimeSource.SYSTEM, journals.journal(), views, tls);
    running = Optional.of(cscfs);
    try {
      if (settings.isClustered()) {
        cluster = Optional.of(cscfs.keep(new Membership(settings)));
        registry.attachQueries(cscfs.keep(new ClusterQueries(settings, registry::answerWhy)));
      }
      registry.attachCluster(views);
      if (settings.runs(NodeRole.HSS)) {
        serve(NodeRole.HSS, () -> true, () -> true);
      }
      if (settings.runs(NodeRole.ICSCF) || settings.runs(NodeRole.SCSCF)) {
        startHomeNetwork(cscfs, settings);
      }
      if (settings.pair().isPresent()) {
        joinPair(cscfs, settings);
      } else if (settings.runs(NodeRole.PCSCF)) {
        startPcscf(cscfs, settings);
      }
      servlets.ifPresent(host -> SipArchives.attach(new DeployedApplications(host)));
      registry.started();
    } catch (IOException | RuntimeException e) {
      stop();
      throw new IllegalStateException(e.getMessage(), e);
    }
  }

  @PreDestroy
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void stop() {
    registry.detach();
    SipArchives.detach();
    sas.tables().beforeRemoval(set -> {});
    sas.tables().onLostSas(phones -> {});
    running.ifPresent(CscfAssembly::close);
  }

  private void startHomeNetwork(CscfAssembly cscfs, Settings settings) throws IOException {
    CxPool hss = cscfs.keep(connect(settings, cscfs.hssRequests()));
    BooleanSupplier hssAnswers = cscfs.monitor(hss);
    registry.attachHss(hss::status);
    // With no HSS to wait for, the node can still serve those who are registered.
    BooleanSupplier isAble = () -> hss.isConnected() || !view().has(NodeRole.HSS);

    if (settings.runs(NodeRole.SCSCF)) {
      Optional<RegistrationReplication> sharing =
          cluster.map(joined -> cscfs.keep(new RegistrationReplication(settings, joined, rows)));
      Registrations registrations =
          sharing
              .map(RegistrationReplication::registrations)
              .orElseGet(() -> new Registrations(rows.direct(), rows.all()));
      Scscf scscf = cscfs.startScscf(registrations, hss, vault.routeKey(), credentials.rows());
      registry.attachHops(scscf::hops);
      ServletHost host = cscfs.startServlets();
      servlets = Optional.of(host);
      registry.attachSms(cscfs.startSmsCentre(host, scscf, sms.rows()), host::names);
      registry.attachRegistrar(scscf.actions());
      serve(
          NodeRole.SCSCF,
          () ->
              sharing.map(RegistrationReplication::isInStep).orElse(true) && isAble.getAsBoolean(),
          hssAnswers);
    }
    if (settings.runs(NodeRole.ICSCF)) {
      cscfs.startIcscf(hss);
      serve(NodeRole.ICSCF, isAble, () -> hssAnswers.getAsBoolean() && finds(NodeRole.SCSCF));
    }
  }

  /** The I- and S-CSCF of a node share their connections. */
  private CxPool connect(Settings settings, CxListener listener) {
    CxClient.Options options = CxClient.Options.ofCscfs(settings);
    // A change of view connects on another thread, which may call no bean during the deployment.
    History history = histories.history();
    Journal journal = journals.journal();
    SocketProtection protection = settings.usesBuiltInHss() ? tls : SocketProtection.NONE;
    Optional<CxServer> local = ownHss.cx();
    Supplier<Settings> inForce = configuration.source();
    CxPool pool =
        new CxPool(
            node -> {
              CxClient client =
                  CxClient.start(options.towards(node), listener, TimeSource.SYSTEM, protection);
              client.recordIn(history);
              local.ifPresent(
                  hss ->
                      client.loopBackTo(hss, () -> inForce.get().get(SettingKeys.CORE_SHORTCUT)));
              client.reportTo(journal);
              return client;
            });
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

  private void startPcscf(CscfAssembly cscfs, Settings settings) throws IOException {
    // Other nodes write the store too, so in a cluster only the store is sure to be whole.
    List<ContactRegistration> stored = cluster.isPresent() ? rows.all() : List.of();
    Pcscf pcscf =
        cscfs.startPcscf(
            sas.table(),
            sas.bindings(),
            histories.history(),
            cscfs.keep(calls.stores().get()),
            sas.takeRecovered(),
            stored);
    sas.tables().beforeRemoval(pcscf::disconnect);
    sas.tables().onLostSas(cscfs::reportLost);
    attach(pcscf);
    servePhones(settings, () -> true);
  }

  private void joinPair(CscfAssembly cscfs, Settings settings) throws IOException {
    PairedPcscf duties =
        new PairedPcscf(
            settings,
            TimeSource.SYSTEM,
            cscfs,
            sas::standBy,
            calls.stores(),
            histories.history(),
            this::attach);
    PairMember member =
        cscfs.keep(
            new PairMember(
                settings,
                TimeSource.SYSTEM,
                database.fence().orElseThrow(),
                cluster.orElseThrow().partner(),
                duties));
    registry.attachPair(member);
    servePhones(settings, member::isReady);
  }

  private void attach(Pcscf pcscf) {
    reachesHomeNetwork = pcscf::reachesHomeNetwork;
    registry.attachCalls(pcscf.calls());
    registry.attachTls(pcscf::tlsKeys);
    registry.attachTlsConnections(pcscf::tlsConnections);
    registry.attachHomeNetwork(pcscf::homeNetwork);
  }

  private void servePhones(Settings settings, BooleanSupplier isReady) {
    boolean outsideHss = !settings.get(SettingKeys.HSS).isEmpty();
    BooleanSupplier findsCore =
        () -> finds(NodeRole.ICSCF) && finds(NodeRole.SCSCF) && (outsideHss || finds(NodeRole.HSS));
    serve(
        NodeRole.PCSCF,
        () -> true,
        () ->
            isReady.getAsBoolean()
                && reachesHomeNetwork.getAsBoolean()
                && (settings.hasOtherHomeNetwork() || findsCore.getAsBoolean()));
  }

  /**
   * @param isAble whether other nodes may begin to use it
   * @param isServing whether it has all that it needs to register a phone
   */
  private void serve(NodeRole role, BooleanSupplier isAble, BooleanSupplier isServing) {
    cluster.ifPresent(joined -> joined.offer(role, isAble));
    registry.attach(role, () -> finds(role) && isServing.getAsBoolean());
  }

  /** A single node has what it needs, or its settings would have been refused. */
  private boolean finds(NodeRole role) {
    return cluster.map(joined -> joined.view().has(role)).orElse(true);
  }

  private ClusterView view() {
    return cluster.map(Membership::view).orElse(ClusterView.NONE);
  }
}
