package org.sallyport.state.trunk;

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
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.Configuration;
import org.sallyport.state.store.Availability;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.Unavailable;
import org.sallyport.state.store.UnitOfWork;
import org.sallyport.state.store.Vault;

/** Owns the stored credentials. In a cluster it follows the other nodes' changes. */
@Startup
@Singleton
@DependsOn({"Database", "Vault", "Configuration"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class CredentialStorage {
  @PersistenceUnit(unitName = "sallyport")
  private EntityManagerFactory factory;

  @EJB private Database database;
  @EJB private Vault vault;
  @EJB private Configuration configuration;
  private CredentialRows rows;
  private Scheduler follower;

  @PostConstruct
  void start() {
    Availability availability = database.availability();
    rows =
        new CredentialRows(
            new UnitOfWork(factory, availability), vault.sealer(), database.syncer());
    follower = TimeSource.SYSTEM.newScheduler("trunk-credentials");
    if (configuration.settings().isClustered()) {
      follower.every(
          Duration.ofSeconds(5),
          () -> {
            try {
              rows.reload();
            } catch (
                Unavailable away) { // The outage is logged, and the accounts stay as they were.
            }
          });
    }
  }

  @PreDestroy
  void stop() {
    follower.close();
  }

  public CredentialRows rows() {
    return rows;
  }
}
