package org.sallyport.state.backup;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.time.Duration;
import java.time.InstantSource;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.Configuration;
import org.sallyport.state.store.Availability;
import org.sallyport.state.store.Database;
import org.sallyport.subsystem.link.Connections;

/** Runs the {@link AutomaticBackups} while the database is available. */
@Startup
@Singleton
@DependsOn("Vault")
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class BackupTimer {
  @EJB private Configuration configuration;
  @EJB private Database database;

  private Scheduler scheduler;

  @PostConstruct
  void start() {
    AutomaticBackups backups =
        new AutomaticBackups(configuration.source(), Connections::open, InstantSource.system());
    Availability availability = database.availability();
    scheduler = TimeSource.SYSTEM.newScheduler("automatic-backup");
    scheduler.every(
        Duration.ofSeconds(1),
        () -> {
          if (availability.outage().isEmpty()) {
            backups.takeIfDue();
          }
        });
  }

  @PreDestroy
  void stop() {
    scheduler.close();
  }
}
