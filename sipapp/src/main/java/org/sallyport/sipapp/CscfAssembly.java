package org.sallyport.sipapp;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.sallyport.container.ApplicationDescriptor;
import org.sallyport.container.ServletHost;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.call.CallStore;
import org.sallyport.core.cluster.ClusterView;
import org.sallyport.core.digest.TrunkCredentials;
import org.sallyport.core.history.History;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.sms.SmsControl;
import org.sallyport.core.sms.SmsStore;
import org.sallyport.core.time.TimeSource;
import org.sallyport.cx.Cx;
import org.sallyport.cx.CxListener;
import org.sallyport.policy.PolicyClients;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transport.LoopbackTransport;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.HssMonitor;
import org.sallyport.sipapp.common.LocalCallRouting;
import org.sallyport.sipapp.common.LocalRegEvent;
import org.sallyport.sipapp.common.NamedPeers;
import org.sallyport.sipapp.icscf.Icscf;
import org.sallyport.sipapp.pcscf.Pcscf;
import org.sallyport.sipapp.pcscf.call.CallHandling;
import org.sallyport.sipapp.scscf.Scscf;
import org.sallyport.sipapp.scscf.registrar.HssRequests;
import org.sallyport.sipapp.scscf.registrar.NetworkActions;
import org.sallyport.sipapp.smsc.SmsCentreServlet;
import org.sallyport.sipapp.smsc.SmsServices;
import org.sallyport.state.sa.RecoveredState;
import org.sallyport.tls.NodeTls;

/**
 * Puts the CSCFs of one process together. It needs no application server: {@link Cscfs} calls it in
 * WildFly, and the call-flow tests call it in their own JVM.
 */
public final class CscfAssembly implements AutoCloseable {
  private static final Logger LOG = System.getLogger(CscfAssembly.class.getName());

  private final SettingsSource config;
  private final TimeSource time;
  private final Journal journal;
  private final CoreTopology topology;
  private final SipThreads threads;
  private final LoopbackTransport loopback;
  private final HssMonitor hssMonitor;
  private final LocalRegEvent localRegEvent = new LocalRegEvent();
  private final LocalCallRouting localCalls = new LocalCallRouting();
  private final CompletableFuture<NetworkActions> actions = new CompletableFuture<>();
  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private Optional<Scscf> ownScscf = Optional.empty();
  private Consumer<List<UeContext>> onLostSas = phones -> {};

  /** Those of this node's S-CSCF, if they are the only ones. */
  private volatile Optional<Registrations> allRegistrations = Optional.empty();

  /**
   * @param views who is alive in the cluster; {@link ClusterView#NONE} outside one
   */
  public CscfAssembly(
      Supplier<Settings> settings,
      TimeSource time,
      Journal journal,
      Supplier<ClusterView> views,
      NodeTls tls) {
    this.time = time;
    this.journal = journal;
    config = settings::get;
    topology = new CoreTopology(config, views, keep(new NamedPeers(config, time)), tls);
    threads = keep(new SipThreads(time));
    hssMonitor = keep(new HssMonitor(time));
    loopback = new LoopbackTransport(() -> settings.get().get(SettingKeys.CORE_SHORTCUT));
  }

  /** For the Cx connection. RTR and PPR wait until the S-CSCF has started. */
  public CxListener hssRequests() {
    return new HssRequests(actions);
  }

  /** Starts to watch the HSS. The result says whether it is connected and answers. */
  public BooleanSupplier monitor(Cx cx) {
    hssMonitor.probeThrough(cx, config.get(SettingKeys.DOMAIN));
    return () -> cx.isConnected() && !hssMonitor.isHung();
  }

  public Scscf startScscf(
      Registrations registrations, Cx cx, DialogKey routeKey, TrunkCredentials credentials)
      throws IOException {
    Scscf scscf =
        keep(
            new Scscf(
                config,
                time,
                journal,
                topology,
                threads,
                localRegEvent,
                localCalls,
                registrations,
                new HssClient(cx, hssMonitor),
                routeKey,
                credentials));
    actions.complete(scscf.actions());
    ownScscf = Optional.of(scscf);
    allRegistrations = Optional.of(registrations).filter(any -> !config.get().isClustered());
    scscf.listen(loopback);
    return scscf;
  }

  /** Starts the host of the SIP applications, after the S-CSCF. */
  public ServletHost startServlets() {
    ServletHost host = keep(new ServletHost(loopback, topology.scscf(), journal));
    topology.peers().learnServlets(host::names);
    return host;
  }

  public SmsControl startSmsCentre(ServletHost host, Scscf scscf, SmsStore store) {
    SmsCentreServlet servlet =
        new SmsCentreServlet(new SmsServices(config, time, journal, store, scscf.recipients()));
    Class<?> type = servlet.getClass();
    host.deploy(
        ApplicationDescriptor.of(
            type.getClassLoader(),
            List.of(type.getPackageName() + ".package-info", type.getName()),
            Optional.empty()),
        (declared, resources) -> servlet);
    scscf.onRegistered(servlet.centre()::prompt);
    return servlet.centre();
  }

  public void startIcscf(Cx cx) throws IOException {
    keep(new Icscf(
            config,
            journal,
            topology,
            threads,
            new HssClient(cx, hssMonitor),
            this::isRegisteredHere))
        .listen(loopback);
  }

  /**
   * Call it last. The caller sweeps the table and the bindings.
   *
   * @param recovered what the last run left of this P-CSCF's phones
   * @param stored in a cluster, the registrations of all its S-CSCFs
   */
  public Pcscf startPcscf(
      SaTable table,
      NonIpsecBindings bindings,
      History history,
      CallStore calls,
      RecoveredState recovered,
      List<ContactRegistration> stored)
      throws IOException {
    Pcscf pcscf = keep(newPcscf(table, bindings, history, calls));
    pcscf.resume();
    Reconciliation reconciliation = keep(reconcile(pcscf, table, recovered));
    RecoveredState phones =
        allRegistrations
            .map(all -> new Relocation(topology, pcscf, all).apply(recovered))
            .orElse(recovered);
    reconciliation.report(phones);
    reconciliation.compare(phones, allRegistrations.map(Registrations::all).orElse(stored));
    pcscf.recoverCalls();
    listen(pcscf, () -> true);
    reconciliation.repair();
    onLostSas = lost -> reconciliation.report(new RecoveredState(List.of(), lost));
    return pcscf;
  }

  /** It opens no socket for SIP yet. The caller closes it. */
  Pcscf newPcscf(SaTable table, NonIpsecBindings bindings, History history, CallStore calls)
      throws IOException {
    Pcscf pcscf =
        new Pcscf(
            config,
            time,
            journal,
            history,
            topology,
            threads,
            localRegEvent,
            table,
            bindings,
            hssMonitor,
            new CallHandling.Backing(
                calls, new PolicyClients(config.get(), time, journal, history)));
    localCalls.listen(pcscf.calls()::routed);
    return pcscf;
  }

  /** The caller closes it. */
  Reconciliation reconcile(Pcscf pcscf, SaTable table, RecoveredState recovered) {
    recovered.lost().forEach(phone -> table.markSendOnly(phone.flowToken()));
    return new Reconciliation(
        topology, pcscf, ownScscf.map(Scscf::lostPhones), time.newScheduler("reconciliation"));
  }

  void listen(Pcscf pcscf, BooleanSupplier mayAct) throws IOException {
    pcscf.listen(loopback, mayAct);
  }

  void reconnectToPcscf() {
    ownScscf.ifPresent(Scscf::reconnectToPcscf);
  }

  private boolean isRegisteredHere(Impu impu) {
    return allRegistrations.filter(all -> !all.allHolding(impu).isEmpty()).isPresent();
  }

  /** Has phones told to register again, whose SAs were lost while the P-CSCF ran. */
  void reportLost(List<UeContext> phones) {
    onLostSas.accept(phones);
  }

  /** Closes the part with the assembly, before all that was started earlier. */
  <T extends AutoCloseable> T keep(T part) {
    started.push(part);
    return part;
  }

  @Override
  public void close() {
    while (!started.isEmpty()) {
      try {
        started.pop().close();
      } catch (Exception e) {
        LOG.log(Level.WARNING, "A CSCF did not stop cleanly", e);
      }
    }
  }
}
