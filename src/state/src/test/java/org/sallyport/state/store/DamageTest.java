package org.sallyport.state.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.settings.Settings;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.database.h2.H2File;
import org.sallyport.state.backup.AutomaticBackups;
import org.sallyport.state.backup.BackupDirectory;
import org.sallyport.state.backup.BackupFile;
import org.sallyport.state.backup.Restore;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.TestDatabase;

/**
 * Whatever befalls H2's files, all that was acknowledged is there, or they are refused unchanged.
 */
class DamageTest {
  private static final int BLOCK = 4096;
  private static final int ROWS = 400;
  private static final String FILE = "database/sallyport.mv.db";
  private static final String JOURNAL = "database/sallyport.journal";
  private static final String ACKNOWLEDGED = "database.acknowledged";
  private static final String COUNT = "SELECT SUM(sqn) FROM retired_sqn";

  @TempDir private static Path states;

  /** Copies of one directory, in the order in which they were taken. */
  private static Path stopped;

  private static Path oneSyncEarlier;
  private static Path killed;
  private static Path unsynced;

  @TempDir private Path data;

  @BeforeAll
  static void use() throws IOException {
    Path live = states.resolve("live");
    try (TestDatabase database = new TestDatabase(Engine.H2, live)) {
      Schema.migrate(database.source());
      database.sql("INSERT INTO retired_sqn SELECT x, 0 FROM SYSTEM_RANGE(1, " + ROWS + ")");
      new DiskSync(database.source()).await();
      KeyFile.load(live, database.source());
      count(database, 1, 30);
    }
    stopped = copy(live, states.resolve("stopped"));
    try (TestDatabase database = new TestDatabase(Engine.H2, live)) {
      count(database, 31, 59);
      oneSyncEarlier = copy(live, states.resolve("earlier"));
      count(database, 60, 60);
      killed = copy(live, states.resolve("killed"));
      for (int write = 0; write < 20; write++) {
        database.sql("UPDATE vault_check SET sealed = sealed");
        database.sql("CHECKPOINT");
      }
      unsynced = copy(live, states.resolve("unsynced"));
    }
  }

  @Test
  void theJournalMakesGoodAZeroedOrCutEndAfterAKill() throws Exception {
    copy(killed, data);
    zero(FILE, blocks(FILE) - 1);
    assertOpensWith(60);

    copy(killed, data);
    cut(FILE, BLOCK + 100);
    assertOpensWith(60);
  }

  @Test
  void eachBlockIsEitherNotNeededOrMissed() throws Exception {
    int refused = 0;
    copy(stopped, data);
    int blocks = blocks(FILE);
    for (int block = 0; block < blocks; block += 1 + blocks / 40) {
      copy(stopped, data);
      try (RandomAccessFile file = new RandomAccessFile(data.resolve(FILE).toFile(), "rw")) {
        file.seek((long) block * BLOCK + 1000);
        int old = file.read();
        file.seek((long) block * BLOCK + 1000);
        file.write(old ^ 1);
      }
      if (catchThrowableOfType(SQLException.class, this::check) == null) {
        assertOpensWith(30);
      } else {
        assertRefused(
            "its checksums fail in 1 of " + blocks + " blocks, first at byte " + block * BLOCK);
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  @Test
  void aCutEmptyOrMissingFileIsRefused() throws Exception {
    copy(stopped, data);
    long size = Files.size(data.resolve(FILE));
    cut(FILE, size - 3 * BLOCK);
    assertRefused("is damaged or an older copy: it has 12288 bytes of " + size);
    cut(FILE, 3 * BLOCK);
    assertRefused("is empty, but should have " + size + " bytes");
    Files.delete(data.resolve(JOURNAL));
    Files.delete(data.resolve(ACKNOWLEDGED));
    assertRefused("is empty, although there was a database");
    Files.delete(data.resolve(FILE));
    assertRefused("is missing, although vault.key shows that there was a database");
  }

  @Test
  void anOlderCopyIsRefusedEvenWithItsOwnJournal() throws Exception {
    copy(killed, data);
    copy(oneSyncEarlier.resolve("database"), data.resolve("database"));
    assertRefused("is damaged or an older copy: it holds version ");

    copy(killed, data);
    assertOpensWith(60);
    copy(stopped.resolve(FILE), data.resolve(FILE));
    assertRefused("is damaged or an older copy");
  }

  @Test
  void aWholeFileOutlivesTheLossOfItsJournal() throws Exception {
    copy(killed, data);
    cut(JOURNAL, BLOCK);
    assertOpensWith(60);

    copy(killed, data);
    Files.delete(data.resolve(JOURNAL));
    assertOpensWith(60);

    copy(killed, data);
    Files.write(data.resolve(ACKNOWLEDGED), "twelve bytes".getBytes(StandardCharsets.UTF_8));
    assertOpensWith(60);

    copy(killed, data);
    cut(JOURNAL, BLOCK);
    zero(FILE, blocks(FILE) - 1);
    assertRefused("is damaged");
  }

  /** A disk that ignores the order of writes may keep blocks of which the journal knows nothing. */
  @Test
  void halfOfAWriteThatWasNeverAcknowledgedIsDiscarded() throws Exception {
    byte[] after = Files.readAllBytes(killed.resolve(FILE));
    Random random = new Random(1);
    for (int round = 0; round < 12; round++) {
      copy(oneSyncEarlier, data);
      try (RandomAccessFile file = new RandomAccessFile(data.resolve(FILE).toFile(), "rw")) {
        for (int at = 0; at < after.length; at += BLOCK) {
          if (random.nextBoolean()) {
            file.seek(at);
            file.write(after, at, BLOCK);
          }
        }
      }
      assertThat(open()).isEqualTo(59);
    }
  }

  @Test
  void whatPlainH2HasWrittenAfterAKillIsKept() throws Exception {
    for (Path state : List.of(killed, unsynced)) {
      copy(state, data);
      try (Connection plain =
              DriverManager.getConnection("jdbc:h2:file:" + data.resolve("database/sallyport"));
          Statement statement = plain.createStatement()) {
        statement.execute("UPDATE retired_sqn SET sqn = 1 WHERE imsi = '61'");
      }
      assertOpensWith(61);
    }
  }

  @Test
  void aFileOfTheFirstReleaseOpensUnlessH2WouldGoBackInIt() throws Exception {
    asFirstRelease(killed);
    assertOpensWith(60);

    asFirstRelease(stopped);
    cut(FILE, BLOCK);
    assertRefused("is damaged");
  }

  @Test
  void aTransactionThatWasOpenAtTheKillIsUndone(@TempDir Path live) throws Exception {
    try (TestDatabase database = new TestDatabase(Engine.H2, copy(killed, live));
        Connection connection = database.source().getConnection();
        Statement statement = connection.createStatement()) {
      connection.setAutoCommit(false);
      statement.execute("UPDATE retired_sqn SET sqn = 5 WHERE imsi LIKE '3__'");
      statement.execute("DELETE FROM vault_check");
      count(database, 61, 61);
      copy(live, data);
      connection.rollback();
    }
    assertOpensWith(61);
  }

  @Test
  void aChunkIsFoundAlthoughTheHeaderThatFollowedItIsTorn(@TempDir Path live) throws Exception {
    int torn = 0;
    try (TestDatabase database = new TestDatabase(Engine.H2, copy(killed, live))) {
      database.sql("SET RETENTION_TIME 0"); // Only a chunk amid the file needs a header.
      for (int row = 61; row < 140 && torn < 8; row++) {
        database.sql("UPDATE retired_sqn SET sqn = 1 WHERE imsi = '" + row + "'");
        database.sql("CHECKPOINT");
        String journal = Files.readString(live.resolve(JOURNAL), StandardCharsets.ISO_8859_1);
        if (journal.startsWith("H:2,", journal.length() - 2 * BLOCK - Integer.BYTES)) {
          copy(live, data);
          cut(JOURNAL, 1);
          assertOpensWith(row);
          torn++;
        }
      }
    }
    assertThat(torn).isPositive();
  }

  @Test
  void aFileThatIsInUseIsNotTakenForDamaged() throws Exception {
    copy(killed, data);
    try (FileChannel other = FileChannel.open(data.resolve(FILE), StandardOpenOption.WRITE)) {
      other.lock();
      assertThat(
              DatabaseDiagnosis.of(access(), catchThrowableOfType(SQLException.class, this::check)))
          .endsWith("is in use. Stop the server that has it open.");
    }
  }

  @Test
  void theWayOutIsARestoreThatKeepsTheDamagedFiles() throws Exception {
    copy(stopped, data);
    Instant made = Instant.now().minusSeconds(10).truncatedTo(ChronoUnit.SECONDS);
    Iterator<Instant> times = List.of(Instant.EPOCH, made).iterator();
    new AutomaticBackups(
            () -> Settings.of(TestDatabase.settings(Engine.H2, data)),
            access()::connect,
            times::next)
        .takeIfDue();
    Path backup = new BackupDirectory(data).newest(made).orElseThrow().file();
    cut(FILE, Files.size(data.resolve(FILE)) - 3 * BLOCK);
    byte[] damaged = Files.readAllBytes(data.resolve(FILE));
    assertRefused(
        "backup of %s, run: sallyport restore %s --replace --data %s"
            .formatted(made, backup, data));

    Restore timid = new Restore(access(), false, false, Instant.now());
    assertThatThrownBy(() -> timid.from(BackupFile.open(backup))).hasMessageContaining("--replace");
    Restore.Report report =
        new Restore(access(), true, false, Instant.now()).from(BackupFile.open(backup));

    assertThat(report.keptData().orElseThrow().resolve(FILE)).hasBinaryContent(damaged);
    assertThat(open()).as("SQNs beyond those of 10 s").isGreaterThan(ROWS * 10 * 64 * 32);
  }

  @Test
  void aRestoreThatFailsLeavesNoEmptyDatabase() throws Exception {
    copy(stopped.resolve("vault.key"), data.resolve("vault.key"));
    Path backup = data.resolve("newer.backup");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(backup))) {
      String header = "[\"Sallyport backup\",\"1\",\"2020-01-01T00:00:00Z\",\"999\",\"\"]\n";
      out.write(header.getBytes(StandardCharsets.UTF_8));
    }
    BackupFile newer = BackupFile.open(backup);
    assertThatThrownBy(() -> new Restore(access(), false, false, Instant.now()).from(newer))
        .hasMessageContaining("newer");
    assertRefused("is missing");
  }

  private static void count(TestDatabase database, int first, int last) {
    DiskSync disk = new DiskSync(database.source());
    for (int row = first; row <= last; row++) {
      database.sql("UPDATE retired_sqn SET sqn = 1 WHERE imsi = '" + row + "'");
      disk.await();
    }
  }

  private DatabaseAccess access() {
    return DatabaseAccess.of(TestDatabase.settings(Engine.H2, data));
  }

  /** As {@code doctor} and {@code run} do. */
  private void check() throws SQLException {
    assertThat(new H2File(data).isNew()).isFalse();
    try (Connection connection = access().connectToH2ReadOnly()) {
      KeyFile.verify(data, connection);
    }
  }

  private int open() throws IOException, SQLException {
    Map<Path, ByteBuffer> before = contents();
    check();
    assertThat(contents().equals(before)).as("the check has changed no file").isTrue();
    try (TestDatabase database = new TestDatabase(Engine.H2, data)) {
      return Integer.parseInt(database.sql(COUNT).get(0));
    }
  }

  private void assertOpensWith(int writes) throws IOException, SQLException {
    assertThat(open()).isEqualTo(writes);
    assertThat(open()).as("after a restart").isEqualTo(writes);
  }

  private void assertRefused(String words) throws IOException {
    Map<Path, ByteBuffer> before = contents();
    for (ThrowingCallable attempt : List.<ThrowingCallable>of(this::check, access()::connect)) {
      SQLException refusal = catchThrowableOfType(SQLException.class, attempt);
      assertThat((Throwable) refusal).isNotNull();
      assertThat(DatabaseDiagnosis.of(access(), refusal))
          .startsWith("The database " + data.resolve(FILE) + " is ")
          .contains(words, "sallyport restore");
    }
    assertThat(contents().equals(before)).as("no file has changed").isTrue();
  }

  private void asFirstRelease(Path state) throws IOException {
    copy(state, data);
    Files.delete(data.resolve(JOURNAL));
    Files.delete(data.resolve(ACKNOWLEDGED));
  }

  private int blocks(String name) throws IOException {
    return (int) (Files.size(data.resolve(name)) / BLOCK);
  }

  private void zero(String name, int block) throws IOException {
    try (FileChannel file = FileChannel.open(data.resolve(name), StandardOpenOption.WRITE)) {
      file.write(ByteBuffer.allocate(BLOCK), (long) block * BLOCK);
    }
  }

  private void cut(String name, long bytes) throws IOException {
    try (FileChannel file = FileChannel.open(data.resolve(name), StandardOpenOption.WRITE)) {
      file.truncate(file.size() - bytes);
    }
  }

  private Map<Path, ByteBuffer> contents() throws IOException {
    Map<Path, ByteBuffer> contents = new HashMap<>();
    for (Path file : files(data)) {
      contents.put(file, ByteBuffer.wrap(Files.readAllBytes(file)));
    }
    return contents;
  }

  private static Path copy(Path from, Path to) throws IOException {
    for (Path file : files(from)) {
      Path target = to.resolve(from.relativize(file));
      Files.createDirectories(target.getParent());
      Files.copy(file, target, StandardCopyOption.REPLACE_EXISTING);
    }
    return to;
  }

  private static List<Path> files(Path top) throws IOException {
    try (Stream<Path> tree = Files.walk(top)) {
      return tree.filter(Files::isRegularFile).toList();
    }
  }
}
