package org.sallyport.state.sms;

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
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SmsKeys;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.Configuration;
import org.sallyport.state.store.Availability;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.UnitOfWork;
import org.sallyport.state.store.Vault;

/** Owns the stored short messages, and deletes those that are too old or too many. */
@Startup
@Singleton
@DependsOn({"Database", "Vault", "Configuration"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class SmsStorage {
  @PersistenceUnit(unitName = "sallyport")
  private EntityManagerFactory factory;

  @EJB private Database database;
  @EJB private Vault vault;
  @EJB private Configuration configuration;
  private static final long MAX_KEPT = 2_000_000;

  private SmsRows rows;
  private Scheduler trimmer;

  @PostConstruct
  void start() {
    Availability availability = database.availability();
    Supplier<Settings> settings = configuration.source();
    rows = new SmsRows(new UnitOfWork(factory, availability), vault.sealer(), database.syncer());
    trimmer = TimeSource.SYSTEM.newScheduler("sms-records");
    trimmer.every(
        Duration.ofMinutes(1),
        () -> {
          if (availability.outage().isEmpty()) {
            // The last minutes are needed to know a repeated submission.
            rows.trim(
                Instant.now()
                    .minus(
                        Duration.ofDays(settings.get().get(SmsKeys.SMS_RECORD_DAYS))
                            .plusMinutes(5)),
                MAX_KEPT);
          }
        });
  }

  @PreDestroy
  void stop() {
    trimmer.close();
  }

  public SmsRows rows() {
    return rows;
  }
}
