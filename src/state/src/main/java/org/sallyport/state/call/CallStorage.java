package org.sallyport.state.call;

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
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceUnit;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.Configuration;
import org.sallyport.state.store.Availability;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.UnitOfWork;

/** Owns the stored calls, and deletes the records that are too old or too many. */
@Startup
@Singleton
@DependsOn({"Database", "Configuration"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class CallStorage {
  @PersistenceUnit(unitName = "sallyport")
  private EntityManagerFactory factory;

  @EJB private Database database;
  @EJB private Configuration configuration;

  private Supplier<CallRows> stores;
  private CallRecords records;
  private Scheduler trimmer;

  @PostConstruct
  void start() {
    Availability availability = database.availability();
    UnitOfWork unit = new UnitOfWork(factory, availability);
    Supplier<Settings> settings = configuration.source();
    UnitOfWork fenced = new UnitOfWork(factory, availability, database.fence());
    Sync sync = database.syncer();
    stores = () -> new CallRows(fenced, sync, settings.get().pcscfName(), TimeSource.SYSTEM);
    records = new CallRecords(unit);
    trimmer = TimeSource.SYSTEM.newScheduler("call-records");
    trimmer.every(
        Duration.ofMinutes(1),
        () -> {
          if (availability.outage().isEmpty()) {
            records.trim(
                Instant.now().minus(Duration.ofDays(settings.get().get(CallKeys.CALL_RECORD_DAYS))),
                settings.get().get(CallKeys.MAX_CALL_RECORDS));
          }
        });
  }

  @PreDestroy
  void stop() {
    trimmer.close();
  }

  /** Each is for one run of the P-CSCF, which closes it. */
  public Supplier<CallRows> stores() {
    return stores;
  }

  public CallRecords records() {
    return records;
  }
}
