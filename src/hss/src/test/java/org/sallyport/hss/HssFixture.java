package org.sallyport.hss;

import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Imsi;
import org.sallyport.cx.Rtr;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.hss.store.Provisioning;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.hss.subscriber.ImportStatus;
import org.sallyport.state.store.Availability;
import org.sallyport.state.store.DiskSync;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.Schema;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.TestDatabase;

/** An HSS on a database of either kind, with no server round it. */
final class HssFixture implements AutoCloseable {
  static final String DOMAIN = "ims.test";
  static final String KI = "465b5ce8b199b49faa5f0a2ee238a6bc";
  static final String OPC = "cd63cb71954a9f4e48a5994e37a02baf";
  static final String KEYS = KI + "," + OPC;

  final List<Rtr> terminations = new ArrayList<>();
  final List<ImportStatus> progress = new ArrayList<>();
  final TestDatabase database;
  final SubscriberStore store;
  final Provisioning provisioning;
  final Hss hss;

  private final EntityManagerFactory factory;

  HssFixture(Engine engine, Path data) {
    this(new TestDatabase(engine, data));
  }

  HssFixture(TestDatabase database) {
    this.database = database;
    DataSource source = database.source();
    Schema.migrate(source);
    factory =
        Persistence.createEntityManagerFactory(
            "sallyport-hss",
            Map.of(
                "jakarta.persistence.nonJtaDataSource", source,
                "hibernate.connection.datasource", source));
    store =
        new SubscriberStore(
            factory,
            KeyFile.load(database.access().data(), source),
            new Availability(database.access(), InstantSource.system()),
            new DiskSync(source),
            DOMAIN);
    provisioning = new Provisioning(store, (server, request) -> terminations.add(request));
    hss =
        new Hss(
            store,
            new Authentication(store, new SecureRandom(), false),
            (server, request) -> terminations.add(request),
            scscf -> false);
  }

  static Batch file(String... lines) {
    return SubscriberFile.read(String.join("\n", lines).getBytes(StandardCharsets.UTF_8), DOMAIN);
  }

  ImportReport load(String... lines) {
    return provisioning.apply(file(lines), false, progress::add);
  }

  Sqn sqn(Imsi imsi) {
    return store.find(imsi.digits()).get(0).sqn();
  }

  @Override
  public void close() {
    factory.close();
    database.close();
  }
}
