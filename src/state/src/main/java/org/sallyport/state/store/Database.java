package org.sallyport.state.store;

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
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import javax.sql.DataSource;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.settings.Settings;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.state.Configuration;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.backup.Backup;
import org.sallyport.subsystem.link.Connections;

/**
 * Migrates the database at the start, and then watches it. A bean that uses it declares
 * {@code @DependsOn} on this.
 */
@Startup
@Singleton
@DependsOn({"Configuration", "RuntimeRegistry"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class Database {
  public static final String DATA_SOURCE = "java:jboss/datasources/SallyportDS";

  @Resource(lookup = DATA_SOURCE)
  private DataSource source;

  @EJB private Configuration configuration;
  @EJB private RuntimeRegistry nodes;

  private DatabaseAccess access;
  private Availability availability;
  private DatabaseMonitor watch;
  private DiskSync disk;
  private Optional<WriteFence> fence = Optional.empty();

  @PostConstruct
  void start() {
    Settings settings = configuration.settings();
    access = DatabaseAccess.of(settings);
    fence = settings.pair().map(pair -> new WriteFence(settings.pcscfName()));
    availability = new Availability(access, InstantSource.system());
    watch = new DatabaseMonitor(access, availability);
    try {
      watch.connect();
      Schema.migrate(source);
      disk = new DiskSync(source);
      disk.await();
    } catch (RuntimeException e) {
      stop();
      throw e;
    }
    watch.start();
    nodes.attachStore(() -> availability.outage().isEmpty());
  }

  @PreDestroy
  void stop() {
    if (disk != null) {
      disk.close();
    }
    watch.close();
  }

  @TransactionAttribute(TransactionAttributeType.SUPPORTS)
  public Availability availability() {
    return availability;
  }

  /** For the P-CSCF's rows. Empty unless this node is in a pair. */
  public Optional<WriteFence> fence() {
    return fence;
  }

  public Sync syncer() {
    return () ->
        disk.start()
            .exceptionally(
                failure -> {
                  throw failure instanceof StoreException ours
                      ? availability.explained(ours)
                      : new StoreException("The database was not written to disk.", failure);
                });
  }

  /** The content of a backup file, with the vault's key. */
  public byte[] backup() {
    return availability.attempt(
        () -> {
          ByteArrayOutputStream file = new ByteArrayOutputStream();
          try (Connection connection = Connections.open()) {
            Backup.write(access.data(), connection, Instant.now(), file);
          } catch (SQLException e) {
            throw new StoreException("The backup failed.", e);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          return file.toByteArray();
        });
  }
}
