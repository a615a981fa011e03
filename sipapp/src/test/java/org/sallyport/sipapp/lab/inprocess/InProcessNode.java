package org.sallyport.sipapp.lab.inprocess;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.sallyport.container.ServletHost;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.StoreWriter;
import org.sallyport.core.call.CallStore;
import org.sallyport.core.cluster.ClusterView;
import org.sallyport.core.history.History;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.sa.SaTableDependencies;
import org.sallyport.core.settings.LiveSettings;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.testing.FakeClock;
import org.sallyport.core.time.Scheduler;
import org.sallyport.cx.diameter.CxClient;
import org.sallyport.hss.HssServer;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;
import org.sallyport.sipapp.CscfAssembly;
import org.sallyport.sipapp.lab.ServerApi;
import org.sallyport.sipapp.pcscf.Pcscf;
import org.sallyport.sipapp.scscf.Scscf;
import org.sallyport.state.Configuration;
import org.sallyport.state.HistoryBean;
import org.sallyport.state.JournalBean;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.SecurityLog;
import org.sallyport.state.sa.RecoveredState;
import org.sallyport.state.sa.SaManager;
import org.sallyport.state.sms.SmsStorage;
import org.sallyport.state.trunk.CredentialRows;
import org.sallyport.tls.NodeTls;

/** One run of the three CSCFs and the HSS in this JVM, from start to stop. */
final class InProcessNode implements AutoCloseable {
  private static final long HISTORY_OCTETS = 32 << 20;
  private static final DialogKey ROUTE_KEY = DialogKey.random(new SecureRandom());

  final FakeClock clock = new FakeClock();
  final FakeIpsec ipsec = new FakeIpsec();
  final LiveSettings settings;
  final ServerApi api;

  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private final Beans beans = new Beans();
  private final History history = new History(clock, HISTORY_OCTETS);
  private final RuntimeRegistry registry = beans.add(new RuntimeRegistry());

  InProcessNode(Settings first, MemoryDatabase database) throws IOException {
    settings = new LiveSettings(first);
    try {
      Journal journal = startJournal();
      CallStore calls = keep(database.offerTo(beans, first, clock));
      keep(beans.start(new HssServer()));
      CscfAssembly cscfs =
          keep(
              new CscfAssembly(
                  settings::current, clock, journal, () -> ClusterView.NONE, NodeTls.NONE));
      if (first.runs(NodeRole.SCSCF)) {
        startHomeNetwork(cscfs, journal);
      }
      startPcscf(cscfs, journal, calls);
      registry.attachStore(() -> true);
      registry.started();
      api = new InProcessApi(beans);
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  @Override
  public void close() {
    while (!started.isEmpty()) {
      try {
        started.pop().close();
      } catch (Exception e) {
        throw new IllegalStateException("The in-process server did not stop cleanly", e);
      }
    }
  }

  private Journal startJournal() {
    beans.add(
        new Configuration() {
          @Override
          public Settings settings() {
            return settings.current();
          }
        });
    beans.add(
        new HistoryBean() {
          @Override
          public History history() {
            return history;
          }
        });
    keep(beans.start(new SecurityLog()));
    return beans.inject(new JournalBean()).journal();
  }

  private void startHomeNetwork(CscfAssembly cscfs, Journal journal) throws IOException {
    CxClient.Options options = CxClient.Options.ofCscfs(settings.current());
    List<InetSocketAddress> outside = settings.current().get(SettingKeys.HSS);
    CxClient cx =
        keep(
            CxClient.start(
                outside.isEmpty() ? options : options.towards(outside.get(0)),
                cscfs.hssRequests(),
                clock));
    cx.recordIn(history);
    cx.reportTo(journal);
    registry.attachHss(() -> List.of(cx.status()));
    Scscf scscf =
        cscfs.startScscf(
            new Registrations(NoStore.INSTANCE, List.of()),
            cx,
            ROUTE_KEY,
            beans.get(CredentialRows.class));
    registry.attachHops(scscf::hops);
    ServletHost host = cscfs.startServlets();
    registry.attachSms(
        cscfs.startSmsCentre(host, scscf, beans.get(SmsStorage.class).rows()), host::names);
    cscfs.startIcscf(cx);
    registry.attachRegistrar(scscf.actions());
    registry.attach(NodeRole.SCSCF, cscfs.monitor(cx));
  }

  private void startPcscf(CscfAssembly cscfs, Journal journal, CallStore calls) throws IOException {
    SecureRandom random = new SecureRandom();
    FakeSaBackend backend = new FakeSaBackend(ipsec);
    StoreWriter writer = new StoreWriter(keep(clock.newScheduler("pcscf-store")));
    SaTable table =
        new SaTable(
            new SaTableDependencies(
                settings::current, clock, random, backend, NoStore.INSTANCE, writer, journal));
    NonIpsecBindings bindings =
        new NonIpsecBindings(clock, random, NoStore.INSTANCE, writer, journal);
    Pcscf pcscf =
        cscfs.startPcscf(
            table, bindings, history, calls, new RecoveredState(List.of(), List.of()), List.of());
    backend.beforeRemoval(pcscf::disconnect);
    Scheduler sweeper = keep(clock.newScheduler("sa-sweeper"));
    sweeper.every(Duration.ofMillis(50), table::sweep);
    sweeper.every(Duration.ofSeconds(1), bindings::sweep);

    registry.attachCalls(pcscf.calls());
    registry.attachHomeNetwork(pcscf::homeNetwork);
    registry.attach(NodeRole.PCSCF, pcscf::reachesHomeNetwork);
    registry.attachTls(pcscf::tlsKeys);
    beans.<IpsecConnectionFactory>add(() -> ipsec);
    beans.add(
        new SaManager() {
          @Override
          public SaTable table() {
            return table;
          }

          @Override
          public NonIpsecBindings bindings() {
            return bindings;
          }
        });
  }

  private <T extends AutoCloseable> T keep(T part) {
    started.push(part);
    return part;
  }
}
