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
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceUnit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;
import org.sallyport.state.Configuration;
import org.sallyport.state.JournalBean;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.UnitOfWork;

/**
 * Owns the P-CSCF's state. At the start it guards the protected ports and takes over the SAs of the
 * last run, unless the node is in a pair and begins by standing by.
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

  @PersistenceUnit(unitName = "sallyport")
  private EntityManagerFactory factory;

  private PcscfTables.Sources sources;
  private ReplayWindows windows;
  private volatile PcscfTables tables;
  private Optional<PairedTables> paired = Optional.empty();
  private RecoveredState recovered = RecoveredState.NONE;

  @PostConstruct
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void start() {
    Settings settings = configuration.settings();
    sources =
        new PcscfTables.Sources(
            adapter,
            configuration.source(),
            journals.journal(),
            rows,
            bindingRows,
            database.syncer(),
            leftSets(settings));
    windows =
        new ReplayWindows(new UnitOfWork(factory, database.availability()), settings.pcscfName());
    StateRecovery recovery = new StateRecovery(sources);
    try (IpsecConnection ipsec = adapter.getConnection()) {
      recovery.guardPorts(ipsec);
      if (settings.pair().isPresent()) {
        // The other node may have used the sets since we did.
        ipsec.removeOrphans();
        tables = standBy().tables();
        return;
      }
      tables = new PcscfTables(sources, SequenceRange.WHOLE, rows.saver());
      recovery.resume(ipsec, tables.table());
    } catch (IpsecException e) {
      throw new IllegalStateException(e.getMessage(), e);
    }
    recovery.resume(tables.bindings());
    recovered = recovery.recovered();
    tables.sweepWhile(() -> true);
  }

  private static LeftSets leftSets(Settings settings) {
    Path directory = settings.get(SettingKeys.DATA).resolve("ipsec");
    try {
      return new LeftSets(directory);
    } catch (IOException e) {
      throw new IllegalStateException("Cannot write in " + directory + "; check its disk.", e);
    }
  }

  @PreDestroy
  void stop() {
    tables.close();
  }

  public SaTable table() {
    return tables.table();
  }

  /** The phones that are registered without SAs. */
  public NonIpsecBindings bindings() {
    return tables.bindings();
  }

  /** For a thread that may call no bean. On a node of a pair, the table changes. */
  public Supplier<SaTable> tableSource() {
    return () -> tables.table();
  }

  public PcscfTables tables() {
    return tables;
  }

  /** Only the first call has it. */
  public RecoveredState takeRecovered() {
    RecoveredState whole = recovered;
    recovered = RecoveredState.NONE;
    return whole;
  }

  /** On a node of a pair: drops all that it holds, and begins with empty tables. */
  public PairedTables standBy() {
    paired.ifPresent(
        last -> {
          last.close();
          last.uninstall();
        });
    PairedTables next = new PairedTables(sources, windows);
    paired = Optional.of(next);
    tables = next.tables();
    return next;
  }
}
