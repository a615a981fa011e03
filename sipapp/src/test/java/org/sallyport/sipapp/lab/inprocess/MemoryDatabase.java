package org.sallyport.sipapp.lab.inprocess;

import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.time.InstantSource;
import java.util.Map;
import org.h2.jdbcx.JdbcConnectionPool;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.TimeSource;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.state.call.CallRecords;
import org.sallyport.state.call.CallRows;
import org.sallyport.state.call.CallStorage;
import org.sallyport.state.sms.SmsRows;
import org.sallyport.state.sms.SmsStorage;
import org.sallyport.state.store.Availability;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.Schema;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.UnitOfWork;
import org.sallyport.state.store.Vault;
import org.sallyport.state.store.VaultKey;
import org.sallyport.state.trunk.CredentialRows;

/**
 * The HSS's tables and those of the calls, in H2 in memory. They outlive each server, as those on
 * disk would.
 */
final class MemoryDatabase {
  private static final String URL = "jdbc:h2:mem:lab;DB_CLOSE_DELAY=-1;LOCK_TIMEOUT=30000";
  private static final int CONNECTIONS = 64;

  private final EntityManagerFactory factory;
  private final EntityManagerFactory state;
  private final VaultKey key;

  MemoryDatabase() {
    JdbcConnectionPool source = JdbcConnectionPool.create(URL, "", "");
    source.setMaxConnections(CONNECTIONS);
    Schema.migrate(source);
    Map<String, Object> properties =
        Map.of(
            "jakarta.persistence.nonJtaDataSource",
            source,
            "hibernate.connection.datasource",
            source);
    factory = Persistence.createEntityManagerFactory("sallyport-hss", properties);
    state = Persistence.createEntityManagerFactory("sallyport", properties);
    key = KeyFile.load(Lab.DATA, source);
  }

  /** Adds what the beans need of a database, and gives the store of the calls. */
  CallRows offerTo(Beans beans, Settings settings, TimeSource clock) {
    Availability availability =
        new Availability(DatabaseAccess.of(settings), InstantSource.system());
    beans.add(factory);
    beans.add(
        new Database() {
          @Override
          public Availability availability() {
            return availability;
          }

          @Override
          public Sync syncer() {
            return Sync.NOT_NEEDED;
          }
        });
    beans.add(
        new Vault() {
          @Override
          public Sealer sealer() {
            return key;
          }
        });
    UnitOfWork unit = new UnitOfWork(state, availability);
    beans.add(
        new CallStorage() {
          @Override
          public CallRecords records() {
            return new CallRecords(unit);
          }
        });
    CredentialRows credentials = new CredentialRows(unit, key, Sync.NOT_NEEDED);
    beans.add(credentials);
    SmsRows messages = new SmsRows(unit, key, Sync.NOT_NEEDED);
    beans.add(
        new SmsStorage() {
          @Override
          public SmsRows rows() {
            return messages;
          }
        });
    return new CallRows(unit, Sync.NOT_NEEDED, "", clock);
  }
}
