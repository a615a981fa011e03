package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sallyport.hss.HssFixture.DOMAIN;
import static org.sallyport.hss.HssFixture.KEYS;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Imsi;
import org.sallyport.cx.Mar;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.state.backup.Backup;
import org.sallyport.state.backup.BackupFile;
import org.sallyport.state.backup.Backups;
import org.sallyport.state.backup.Restore;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.Schema;
import org.sallyport.state.store.StoreException;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.TestDatabase;

class BackupTest {
  private static final Instant MADE = Instant.parse("2025-01-01T00:00:00Z");
  private static final Imsi ANN = new Imsi("001010000000001");
  private static final Imsi LATE = new Imsi("001010000000009");

  /** Of an H2 database with rows in every table. */
  private static Path full;

  @TempDir private Path data;

  @BeforeAll
  static void backUp(@TempDir Path source) throws Exception {
    try (HssFixture hss = new HssFixture(Engine.H2, source)) {
      StoredFixtureTest.fill(hss);
      full = Backups.take(hss.database, MADE, source.resolve("backup"));
    }
  }

  @Test
  void everyRowGoesFromH2ToPostgresAndBack() throws Exception {
    Path backup = full;
    for (Engine engine : List.of(Engine.POSTGRES, Engine.H2)) {
      new Restore(access(engine), false, true, MADE).from(BackupFile.open(backup));
      try (TestDatabase database = new TestDatabase(engine, data)) {
        // Takes back the restore's one step.
        database.sql("UPDATE subscriber SET sqn = sqn - 32");
        database.sql("UPDATE retired_sqn SET sqn = sqn - 32");
        backup = Backups.take(database, MADE, data.resolve(engine.name()));
      }
      assertThat(Backups.unpacked(backup).lines())
          .containsExactlyInAnyOrderElementsOf(Backups.unpacked(full).lines().toList());
    }
    assertThat(Backups.unpacked(full)).doesNotContain(HssFixture.KI, HssFixture.OPC);
  }

  @ParameterizedTest
  @EnumSource
  void aBackupShowsOneMomentWhileOthersWrite(Engine engine) throws Exception {
    Path file = data.resolve("backup");
    try (TestDatabase database = new TestDatabase(engine, data)) {
      Backups.loadUnchanged(full, database);
      Files.copy(full.resolveSibling(KeyFile.NAME), data.resolve(KeyFile.NAME));
      try (Connection connection = database.access().connect();
          OutputStream out =
              new FilterOutputStream(Files.newOutputStream(file)) {
                @Override
                public void write(byte[] octets) throws IOException {
                  database.sql("DELETE FROM registration");
                  super.write(octets);
                }
              }) {
        Backup.write(data, connection, MADE, out);
      }
      assertThat(database.sql("SELECT impi FROM subscription")).isEmpty();
    }
    assertThat(Backups.unpacked(file).lines())
        .containsExactlyInAnyOrderElementsOf(Backups.unpacked(full).lines().toList());
  }

  @Test
  void noRestoreOfAnOldBackupRepeatsAnSqnOrTrustsAnAddress() throws Exception {
    Sqn issued = new Sqn(640 + 100 * 32); // By the lost server, after the backup.
    for (int seconds : List.of(2, 4)) {
      Path directory = Files.createDirectory(data.resolve("after" + seconds));
      DatabaseAccess target = DatabaseAccess.of(TestDatabase.settings(Engine.H2, directory));
      new Restore(target, false, false, MADE.plusSeconds(seconds)).from(BackupFile.open(full));
      try (HssFixture hss = new HssFixture(Engine.H2, directory)) {
        assertThat(hss.sqn(ANN)).isGreaterThan(issued);
        Mar mar = Mar.aka(ANN.impi(DOMAIN), ANN.temporaryImpu(DOMAIN), AccountingFixture.SCSCF);
        for (int i = 0; i < 100; i++) {
          assertThat(
                  hss.hss.multimediaAuth(mar, AccountingFixture.NODE).join().result().isSuccess())
              .isTrue();
        }
        issued = hss.sqn(ANN);

        assertThat(hss.store.find("1552").get(0).bearer()).isEmpty();
        assertThat(hss.database.sql("SELECT impi FROM association")).isEmpty();
        assertThat(hss.database.sql("SELECT mechanism FROM registration")).containsExactly("IPSEC");
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void dataIsReplacedOnlyOnRequestAndNothingOfItIsLost(Engine engine) throws Exception {
    try (HssFixture hss = new HssFixture(engine, data)) {
      hss.load("imsi,ki,opc,sqn", ANN + "," + KEYS + ",64000", LATE + "," + KEYS + ",32000");
    }
    byte[] ownKey = Files.readAllBytes(data.resolve(KeyFile.NAME));
    BackupFile backup = BackupFile.open(full);
    assertThatThrownBy(() -> new Restore(access(engine), false, true, MADE).from(backup))
        .hasMessageContaining("--replace");

    Restore.Report report = new Restore(access(engine), true, true, MADE).from(backup);
    assertThat(report.subscribers()).isEqualTo(3);
    assertThat(report.keptKey().orElseThrow()).hasBinaryContent(ownKey);
    assertThat(Backups.unpacked(report.keptData().orElseThrow()))
        .contains(LATE.digits(), Base64.getEncoder().encodeToString(ownKey));
    try (HssFixture hss = new HssFixture(engine, data)) {
      assertThat(hss.sqn(ANN).value()).isEqualTo(64000);
      assertThat(hss.load("imsi,ki,opc", LATE + "," + KEYS).added()).isEqualTo(1);
      assertThat(hss.sqn(LATE).value()).isEqualTo(32000);
    }
  }

  @Test
  void anOlderSchemaIsMigratedAndALostKeyOrAStrangeTableIsNoObstacle() throws Exception {
    Path old = data.resolve("old");
    try (TestDatabase database = new TestDatabase(Engine.H2, data)) {
      Schema.migrate(database.source(), "1");
      KeyFile.load(data, database.source());
      database.sql("INSERT INTO retired_sqn VALUES ('1', 32)");
      database.sql("CREATE TABLE notes AS SELECT 'mine' AS note");
      Backups.take(database, MADE, old);
    }
    Files.delete(data.resolve(KeyFile.NAME));

    Restore.Report report =
        new Restore(access(Engine.H2), true, true, MADE).from(BackupFile.open(old));

    assertThat(report.leftOut()).containsExactly("notes");
    try (TestDatabase database = new TestDatabase(Engine.H2, data)) {
      KeyFile.load(data, database.source());
      assertThat(database.sql("SELECT sqn FROM retired_sqn")).containsExactly("64");
      assertThat(database.sql("SELECT impi FROM registration")).isEmpty();
      assertThat(database.sql("SELECT note FROM notes")).containsExactly("mine");
    }
  }

  @Test
  void aFileThatIsCutOffOrAlteredAnywhereIsRefused() throws IOException {
    byte[] whole = Files.readAllBytes(full);
    Path file = data.resolve("broken");
    for (int at = 10; at < whole.length; at += at < whole.length - 20 ? 13 : 1) {
      Files.write(file, Arrays.copyOf(whole, at));
      assertThatThrownBy(() -> BackupFile.open(file)).hasMessageContaining("is cut off");
      byte[] altered = whole.clone();
      altered[at] ^= 1;
      Files.write(file, altered);
      String content;
      try {
        BackupFile.open(file);
        content = Backups.unpacked(file);
      } catch (StoreException refused) {
        assertThat(refused).hasMessageContaining("Copy it again");
        continue;
      }
      assertThat(content).as("a bit that deflate does not read").isEqualTo(Backups.unpacked(full));
    }
    for (Path other : List.of(Files.writeString(file, ""), packed("imsi,ki,opc"), packed("[1]"))) {
      assertThatThrownBy(() -> BackupFile.open(other)).hasMessageContaining("is not a backup");
    }
  }

  @Test
  void aBackupFromTheFutureIsRefused() throws IOException {
    String text = Backups.unpacked(full);
    Restore restore = new Restore(access(Engine.H2), false, true, MADE);
    for (String newer :
        List.of(
            text.replaceFirst(",\"1\",", ",\"2\","),
            text.replaceFirst("Z\",\"\\d+\"", "Z\",\"999\""))) {
      assertThatThrownBy(() -> restore.from(BackupFile.open(packed(newer))))
          .hasMessageContaining("a newer Sallyport");
    }
    assertThatThrownBy(
            () -> restore.from(BackupFile.open(packed(text.replaceFirst("2025", "2026")))))
        .hasMessageContaining("Set the clock");
    assertThat(data.resolve(KeyFile.NAME)).doesNotExist();
  }

  private DatabaseAccess access(Engine engine) {
    return DatabaseAccess.of(TestDatabase.settings(engine, data));
  }

  private Path packed(String text) throws IOException {
    Path file = Files.createTempFile(data, "packed", null);
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(text.getBytes(StandardCharsets.UTF_8));
    }
    return file;
  }
}
