package org.sallyport.state.backup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.sallyport.core.settings.Settings;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.Schema;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.OnBothDatabases;
import org.sallyport.state.testing.TestDatabase;

@OnBothDatabases
class AutomaticBackupsTest {
  private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  @Parameter Engine engine;
  @TempDir private Path data;
  private TestDatabase database;
  private Map<String, String> settings;
  private Instant now = START;
  private AutomaticBackups backups;

  @BeforeEach
  void start() {
    settings = new HashMap<>(TestDatabase.settings(engine, data));
    database = new TestDatabase(engine, data);
    Schema.migrate(database.source());
    KeyFile.load(data, database.source());
    database.sql("INSERT INTO retired_sqn VALUES ('001010000000001', 32)");
    restart();
  }

  @AfterEach
  void stop() {
    database.close();
  }

  @Test
  void byDefaultOneIsTakenAfterAMinuteAndThenEachHourAcrossRestarts() throws IOException {
    pass(Duration.ofSeconds(59));
    assertThat(names()).isEmpty();
    pass(Duration.ofSeconds(1));
    restart();
    pass(Duration.ofMinutes(59));
    assertThat(names()).containsExactly("automatic-20300101T000100Z.backup");
    pass(Duration.ofMinutes(1));
    assertThat(names()).hasSize(2);

    Path newest = new BackupDirectory(data).newest(now).orElseThrow().file();
    assertThat(BackupFile.open(newest).made()).isEqualTo(now);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(newest)))
        .isEqualTo("rw-------");
  }

  @Test
  void theOldestGoAndOtherFilesStay() throws IOException {
    settings.put("backups-kept", "2");
    Path home = Files.createDirectory(data.resolve("backups"));
    for (String name :
        List.of("monday.backup", ".sallyport1.part", "automatic-20990101T000000Z.backup")) {
      Files.createFile(home.resolve(name));
    }
    for (int hour = 0; hour < 3; hour++) {
      pass(Duration.ofHours(1));
    }
    assertThat(names())
        .containsExactly(
            "automatic-20300101T020000Z.backup",
            "automatic-20300101T030000Z.backup",
            "monday.backup");
  }

  @Test
  void neitherAFailureNorAnEmptyDatabaseDisplacesABackup() throws IOException {
    settings.put("backups-kept", "1");
    pass(Duration.ofHours(1));
    Path key = Files.move(data.resolve("vault.key"), data.resolve("away"));
    pass(Duration.ofHours(1));
    assertThat(names()).containsExactly("automatic-20300101T010000Z.backup");

    Files.move(key, data.resolve("vault.key"));
    pass(Duration.ofMinutes(1));
    database.sql("DELETE FROM retired_sqn");
    pass(Duration.ofHours(1));
    assertThat(names()).containsExactly("automatic-20300101T020100Z.backup");
  }

  @Test
  void noneIsTakenIfNoneIsKept() throws IOException {
    settings.put("backups-kept", "0");
    pass(Duration.ofDays(1));
    assertThat(names()).isEmpty();
  }

  private void restart() {
    backups =
        new AutomaticBackups(() -> Settings.of(settings), database.access()::connect, () -> now);
  }

  private void pass(Duration time) {
    now = now.plus(time);
    backups.takeIfDue();
  }

  private List<String> names() throws IOException {
    try (Stream<Path> files = Files.list(Files.createDirectories(data.resolve("backups")))) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }
}
