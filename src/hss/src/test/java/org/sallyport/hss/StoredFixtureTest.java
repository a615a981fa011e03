package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.hss.HssFixture.DOMAIN;
import static org.sallyport.hss.HssFixture.KEYS;
import static org.sallyport.hss.HssFixture.KI;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Sar;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.state.backup.BackupFile;
import org.sallyport.state.backup.Backups;
import org.sallyport.state.backup.Restore;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.MadeUpState;
import org.sallyport.state.testing.StateRows;
import org.sallyport.state.testing.TestDatabase;

/**
 * Data that earlier versions stored. If this fails, mend the product and never a fixture. The H2
 * file holds the checksum of each migration, so an edited migration fails here too.
 */
class StoredFixtureTest {
  private static final Path FIXTURES =
      Path.of(System.getProperty("project.root"), "src/hss/src/test/fixtures");
  private static final String H2_FILE = "sallyport.mv.db.gz";
  private static final String BACKUP = "sallyport.backup";
  private static final Instant MADE = Instant.parse("2025-01-01T00:00:00Z");
  private static final Imsi REMOVED = new Imsi("001010000000004");
  private static final String[] SUBSCRIBERS = {
    "imsi,ki,opc,msisdn,auth,amf,sqn,password,impi,impu,giba",
    "001010000000001," + KEYS + ",1551,,8000,640,,,,no",
    "001010000000002,,,1552,sim",
    "001010000000003," + KI + ",,1553,xor,9001,96,word,cyd@ims.test,sip:cyd@ims.test"
  };

  @TempDir private Path data;

  static List<Path> fixtures() throws IOException {
    try (Stream<Path> all = Files.list(FIXTURES)) {
      return all.toList();
    }
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void itsH2FileOpens(Path fixture) throws IOException {
    Path file = DatabaseAccess.of(TestDatabase.settings(Engine.H2, data)).h2File();
    Files.createDirectories(file.getParent());
    try (InputStream in = new GZIPInputStream(Files.newInputStream(fixture.resolve(H2_FILE)))) {
      Files.copy(in, file);
    }
    Files.copy(fixture.resolve(KeyFile.NAME), data.resolve(KeyFile.NAME));
    assertWhole(Engine.H2, 0);
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void itsRowsOpenInPostgres(Path fixture) throws Exception {
    try (TestDatabase database = new TestDatabase(Engine.POSTGRES, data)) {
      Backups.loadUnchanged(fixture.resolve(BACKUP), database);
    }
    Files.copy(fixture.resolve(KeyFile.NAME), data.resolve(KeyFile.NAME));
    assertWhole(Engine.POSTGRES, 0);
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void itsBackupIsRestored(Path fixture) throws IOException {
    DatabaseAccess target = DatabaseAccess.of(TestDatabase.settings(Engine.POSTGRES, data));
    new Restore(target, false, true, MADE).from(BackupFile.open(fixture.resolve(BACKUP)));
    assertWhole(Engine.POSTGRES, 1 << Sqn.IND_BITS);
  }

  /** docs/development.md tells when. */
  @Test
  @EnabledIfSystemProperty(named = "fixture", matches = ".+")
  void writeANewOne() throws Exception {
    Path fixture = Files.createDirectory(FIXTURES.resolve(System.getProperty("fixture")));
    Path file;
    try (HssFixture hss = new HssFixture(Engine.H2, data)) {
      fill(hss);
      Backups.take(hss.database, MADE, fixture.resolve(BACKUP));
      file = hss.database.access().h2File();
    }
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(fixture.resolve(H2_FILE)))) {
      Files.copy(file, out);
    }
    Files.copy(data.resolve(KeyFile.NAME), fixture.resolve(KeyFile.NAME));
  }

  /** Puts rows into every table. */
  static void fill(HssFixture hss) {
    assertThat(hss.load(SUBSCRIBERS).added()).isEqualTo(3);
    hss.load("imsi,ki,opc,sqn", REMOVED + "," + KEYS + ",3200");
    assertThat(hss.provisioning.remove(REMOVED.digits())).isPresent();
    Imsi ann = new Imsi("001010000000001");
    Sar registration =
        Sar.of(
            ann.impi(DOMAIN),
            ann.temporaryImpu(DOMAIN),
            AccountingFixture.SCSCF,
            Sar.Type.REGISTRATION);
    hss.hss.serverAssignment(registration, AccountingFixture.NODE).join();
    hss.database.sql(
        "UPDATE subscriber SET bearer_ipv4 = '10.45.0.2', bearer_session = 's1',"
            + " gateway_source = '192.0.2.7' WHERE msisdn = '1552'");
    try (StateRows rows = new StateRows(hss.database)) {
      rows.saveMadeUpState();
    }
  }

  private void assertWhole(Engine engine, long sqnAdvance) {
    try (HssFixture hss = new HssFixture(engine, data);
        StateRows rows = new StateRows(hss.database)) {
      assertThat(rows.sas.all()).isEqualTo(MadeUpState.PHONES);
      assertThat(rows.bindings.all()).isEqualTo(MadeUpState.ASSOCIATIONS);
      assertThat(rows.registrations.all()).hasSameElementsAs(MadeUpState.REGISTRATIONS);

      assertThat(hss.provisioning.export(true))
          .extracting(one -> one.sqn().value() - sqnAdvance)
          .containsExactly(640L, 0L, 96L);
      assertThat(hss.load(SUBSCRIBERS).unchanged()).as("keys, hashes and names").isEqualTo(3);
      assertThat(hss.hss.locationInfo(new Lir(new Impu("tel:+1551"))).serverName())
          .contains(AccountingFixture.SCSCF);
      assertThat(hss.store.find("1552").get(0).bearer().map(Object::toString))
          .contains("10.45.0.2");
      hss.load("imsi,ki,opc", REMOVED + "," + KEYS);
      assertThat(hss.sqn(REMOVED).value()).isEqualTo(3200 + sqnAdvance);
    }
  }
}
