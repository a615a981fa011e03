package org.sallyport.hss;

import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Map;
import org.h2.jdbcx.JdbcConnectionPool;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.hss.store.Provisioning;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.state.store.Availability;
import org.sallyport.state.store.DiskSync;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.Schema;

/**
 * The HSS in a process of its own, with the default settings and an H2 file, for the benchmark. It
 * needs Hibernate and H2 on its class path, and runs until it is killed.
 */
public final class StandaloneHss {
  public static final String READY = "The HSS is ready";

  /**
   * H2's pool wraps a connection anew for each use, and under Hibernate each wrapper reads all of
   * H2's settings, at a cost that grows with the file.
   */
  private static final String POOL =
      "org.hibernate.engine.jdbc.connections.internal.DriverManagerConnectionProviderImpl";

  /** More than the HSS has workers, since this pool lets nobody wait. */
  private static final int CONNECTIONS = 64;

  private StandaloneHss() {}

  /** Takes a new data directory and a subscriber file. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    Path data = Path.of(arguments[0]).toAbsolutePath();
    Settings settings = Settings.of(Map.of(SettingKeys.DATA.name(), data.toString()));
    DatabaseAccess database = DatabaseAccess.of(settings);
    String domain = settings.get(SettingKeys.DOMAIN);
    JdbcConnectionPool source = JdbcConnectionPool.create(database.h2Url(), "", "");
    source.setMaxConnections(CONNECTIONS);
    Schema.migrate(source);
    EntityManagerFactory factory =
        Persistence.createEntityManagerFactory(
            "sallyport-hss",
            Map.of(
                "hibernate.connection.provider_class",
                POOL,
                "hibernate.connection.url",
                database.h2Url(),
                "hibernate.connection.autocommit",
                true,
                "hibernate.connection.pool_size",
                CONNECTIONS));
    SubscriberStore store =
        new SubscriberStore(
            factory,
            KeyFile.load(data, source),
            new Availability(database, InstantSource.system()),
            new DiskSync(source),
            domain);
    ImportReport report =
        new Provisioning(store, (scscf, rtr) -> {})
            .apply(
                SubscriberFile.read(Files.readAllBytes(Path.of(arguments[1])), domain),
                false,
                progress -> {});
    if (!report.accepted()) {
      throw new IOException(report.refusal());
    }
    HssNode.start(
        settings,
        store,
        (who, refusal) -> System.err.println(refusal.reason().code() + " " + who),
        scscf -> false,
        SocketProtection.NONE);
    System.out.println(READY);
    Thread.currentThread().join();
  }
}
