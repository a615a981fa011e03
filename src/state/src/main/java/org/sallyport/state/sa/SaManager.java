package org.sallyport.state.sa;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindingStore;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.StoreWriter;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.concurrent.PerUserExecutor;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.sa.SaStore;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.sa.SaTableDependencies;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;
import org.sallyport.state.Configuration;
import org.sallyport.state.JournalBean;
import org.sallyport.state.store.Database;

/**
 * Owns the P-CSCF's state. At the start it guards the protected ports and takes over the SAs of the
 * last run; from then on it ends what expires.
 */
@Startup
@Singleton
@DependsOn({"Database", "Vault", "SaRows", "NonIpsecBindingRows", "Configuration", "JournalBean"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class SaManager {

  @Resource(lookup = IpsecConnectionFactory.JNDI_NAME)
  private IpsecConnectionFactory adapter;

  @EJB private Configuration configuration;
  @EJB private JournalBean journals;
  @EJB private Database database;
  @EJB private SaRows rows;
  @EJB private NonIpsecBindingRows bindingRows;

  private final SecureRandom random = new SecureRandom();

  private final Scheduler sweeper = TimeSource.SYSTEM.newScheduler("sa-sweeper");
  private final PerUserExecutor<Impi> writers =
      new PerUserExecutor<>("pcscf-store", PerUserExecutor.Limits.NONE);
  private final StoreWriter writer = new StoreWriter(writers);
  private AdapterBackend backend;
  private SaTable table;
  private NonIpsecBindings bindings;
  private RecoveredState recovered = RecoveredState.NONE;
  private volatile @Nullable Consumer<List<UeContext>> onLostSas;

  @PostConstruct
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void start() {
    Runnable sync = database.syncer();
    LeftSets left = leftSets();
    backend = new AdapterBackend(adapter, left);
    table =
        new SaTable(
            new SaTableDependencies(
                configuration.source(),
                InstantSource.system(),
                random,
                backend,
                new DurableSets(rows, sync),
                writer,
                journals.journal()));

    StateRecovery recovery = new StateRecovery(configuration.settings(), left);
    try (IpsecConnection ipsec = adapter.getConnection()) {
      recovery.resume(ipsec, rows, database, table);
    } catch (IpsecException e) {
      throw new IllegalStateException(e.getMessage(), e);
    }
    bindings =
        new NonIpsecBindings(
            InstantSource.system(),
            random,
            new DurableBindings(bindingRows, sync),
            writer,
            journals.journal());
    recovery.resume(bindingRows, bindings);
    recovered = recovery.recovered();
    sweeper.every(Duration.ofMillis(200), table::sweep);
    sweeper.every(Duration.ofSeconds(5), bindings::sweep);
    sweeper.every(Duration.ofSeconds(1), this::reportLostSas);
  }

  /** Such sets can only send, so the NOTIFY that tells their phones must go over UDP. */
  private void reportLostSas() {
    Consumer<List<UeContext>> listener = onLostSas;
    if (listener == null) {
      return;
    }
    List<UeContext> phones =
        backend.takeLostSets().stream()
            .flatMap(
                set ->
                    table
                        .find(
                            set.ue().portC().at(set.ueAddress()),
                            set.pcscf().portS().at(set.pcscfAddress()))
                        .stream())
            .flatMap(entry -> entry.ueContext().stream())
            .distinct()
            .toList();
    phones.forEach(phone -> table.revise(phone.contactKey(), UeContext::onUdp));
    if (!phones.isEmpty()) {
      listener.accept(phones);
    }
  }

  private LeftSets leftSets() {
    Path directory = configuration.settings().get(SettingKeys.DATA).resolve("ipsec");
    try {
      return new LeftSets(directory);
    } catch (IOException e) {
      throw new IllegalStateException("Cannot write in " + directory + "; check its disk.", e);
    }
  }

  @PreDestroy
  void stop() {
    sweeper.close();
    writers.close();
  }

  public SaTable table() {
    return table;
  }

  /** The phones that are registered without SAs. */
  public NonIpsecBindings bindings() {
    return bindings;
  }

  /** Only the first call has it. */
  public RecoveredState takeRecovered() {
    RecoveredState whole = recovered;
    recovered = RecoveredState.NONE;
    return whole;
  }

  /** Is told while a set's SAs can still carry the end of its connections. */
  public void beforeRemoval(Consumer<SaSet> listener) {
    backend.beforeRemoval(listener);
  }

  /** Is told of phones whose SAs another program has deleted from the kernel. */
  public void onLostSas(Consumer<List<UeContext>> listener) {
    onLostSas = listener;
  }

  private record DurableSets(SaRows rows, Runnable disk) implements SaStore {
    @Override
    public void save(StoredPhone phone) {
      rows.save(phone);
      disk.run();
    }

    @Override
    public void delete(ContactKey contactKey) {
      rows.delete(contactKey);
      disk.run();
    }
  }

  private record DurableBindings(NonIpsecBindingRows rows, Runnable disk)
      implements NonIpsecBindingStore {
    @Override
    public void save(NonIpsecBinding binding) {
      rows.save(binding);
    }

    @Override
    public void delete(ContactKey contactKey) {
      rows.delete(contactKey);
    }

    @Override
    public void sync() {
      disk.run();
    }
  }
}
