package org.sallyport.state.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.OnBothDatabases;
import org.sallyport.state.testing.TestDatabase;

@OnBothDatabases
class StoreTest {
  private static final byte[] SECRET = {1, 2, 3, 4};

  @Parameter private Engine engine;
  @TempDir private Path data;
  private TestDatabase database;
  private DataSource source;

  @BeforeEach
  void migrate() {
    database = new TestDatabase(engine, data);
    source = database.source();
    Schema.migrate(source);
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void aReadThatRacedACommitDoesNotSpoilTheNext() throws Exception {
    database.sql("INSERT INTO retired_sqn VALUES ('1', 0)");
    ExecutorService other = Executors.newSingleThreadExecutor();
    try (Connection reader = source.getConnection();
        Connection writer = source.getConnection();
        PreparedStatement select =
            reader.prepareStatement("SELECT sqn FROM retired_sqn WHERE imsi = '1'");
        PreparedStatement update =
            writer.prepareStatement("UPDATE retired_sqn SET sqn = sqn + 1")) {
      Callable<Integer> read =
          () -> {
            try (ResultSet row = select.executeQuery()) {
              row.next();
              return row.getInt(1);
            }
          };
      // With H2's cache of results, about one round in 500 goes wrong.
      for (int round = 1; round <= (engine == Engine.H2 ? 10_000 : 20); round++) {
        List<Future<Integer>> racing = Stream.generate(() -> other.submit(read)).limit(30).toList();
        update.executeUpdate();
        racing.get(racing.size() - 1).get();

        assertThat(read.call()).isEqualTo(round);
      }
    } finally {
      other.shutdown();
    }
  }

  @Test
  void syncedWorkSurvivesACrash() throws SQLException {
    if (engine == Engine.H2) {
      database.sql("SET WRITE_DELAY 600000");
    }
    database.sql("INSERT INTO retired_sqn VALUES ('1', 7)");
    new DiskSync(source).await();
    database.sql("INSERT INTO retired_sqn VALUES ('2', 100)");
    database.crash();
    try (TestDatabase again = new TestDatabase(engine, data)) {
      assertThat(again.sql("SELECT SUM(sqn) FROM retired_sqn"))
          .as("the synced row; PostgreSQL syncs each commit")
          .containsExactly(engine == Engine.H2 ? "7" : "107");
    }
  }

  @Test
  void callersThatShareASyncAllSurviveACrash() throws SQLException {
    if (engine == Engine.H2) {
      database.sql("SET WRITE_DELAY 600000");
    }
    DiskSync disk = new DiskSync(source);
    IntStream.range(0, 16)
        .mapToObj(
            row ->
                CompletableFuture.runAsync(
                    () -> {
                      insert(row);
                      disk.await();
                    },
                    work -> new Thread(work).start()))
        .toList()
        .forEach(CompletableFuture::join);
    database.crash();

    try (TestDatabase again = new TestDatabase(engine, data)) {
      assertThat(again.sql("SELECT COUNT(*) FROM retired_sqn")).containsExactly("16");
    }
  }

  @Test
  void oneThreadCanHaveManyChangesWaitForTheDisk() throws SQLException {
    if (engine == Engine.H2) {
      database.sql("SET WRITE_DELAY 600000");
    }
    try (DiskSync disk = new DiskSync(source)) {
      IntStream.range(0, 200)
          .mapToObj(
              row -> {
                insert(row);
                return disk.start();
              })
          .toList()
          .forEach(CompletableFuture::join);
    }
    database.crash();

    try (TestDatabase again = new TestDatabase(engine, data)) {
      assertThat(again.sql("SELECT COUNT(*) FROM retired_sqn")).containsExactly("200");
    }
  }

  @Test
  void ofNodesThatStartAtOnceOneMakesTheKeyAndTheOthersAreToldToCopyIt() throws IOException {
    List<Path> nodes = Stream.of("a", "b", "c", "d").map(data::resolve).toList();
    try (TestDatabase shared = new TestDatabase(engine, data.resolve("shared"))) {
      // Only PostgreSQL can be shared, but the race for the key is the same.
      if (engine == Engine.H2) {
        Schema.migrate(shared.source());
      }
      CyclicBarrier together = new CyclicBarrier(nodes.size());
      List<CompletableFuture<String>> starts =
          nodes.stream()
              .map(
                  node ->
                      CompletableFuture.supplyAsync(
                          () -> start(node, shared.source(), together),
                          work -> new Thread(work).start()))
              .toList();
      List<String> said = starts.stream().map(CompletableFuture::join).toList();

      assertThat(said)
          .filteredOn(text -> !text.contains("Copy vault.key"))
          .containsExactly("ready");
      List<Path> keys =
          nodes.stream().map(node -> node.resolve(KeyFile.NAME)).filter(Files::exists).toList();
      assertThat(keys).hasSize(1);
      Path late = Files.createDirectory(data.resolve("late"));
      Files.copy(keys.get(0), late.resolve(KeyFile.NAME));
      byte[] sealed = KeyFile.load(keys.get(0).getParent(), shared.source()).seal(SECRET, "row");
      assertThat(KeyFile.load(late, shared.source()).open(sealed, "row")).isEqualTo(SECRET);
    }
  }

  @Test
  void aNewerDatabaseIsRefused() throws SQLException {
    database.sql(
        "INSERT INTO \"flyway_schema_history\" VALUES"
            + " (999, '999', 'later', 'SQL', 'V999__later.sql', 1, 'sa', NOW(), 1, TRUE)");
    assertThatThrownBy(() -> Schema.migrate(source)).hasMessageContaining("a newer Sallyport");
  }

  @Test
  void theKeyFileIsPrivateAndLasts() throws IOException {
    byte[] sealed = KeyFile.load(data, source).seal(SECRET, "row");
    assertThat(Files.getPosixFilePermissions(data.resolve(KeyFile.NAME)))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(KeyFile.load(data, source).open(sealed, "row")).isEqualTo(SECRET);
  }

  @Test
  void aMissingOrWrongKeyFileStopsTheStart() throws IOException {
    KeyFile.load(data, source);
    Path file = data.resolve(KeyFile.NAME);
    Files.delete(file);
    assertThatThrownBy(() -> KeyFile.load(data, source)).hasMessageContaining("is missing");
    assertThat(file).doesNotExist();
    Files.write(file, new byte[VaultKey.LENGTH]);
    assertThatThrownBy(() -> KeyFile.load(data, source)).hasMessageContaining("another database");
  }

  @Test
  void aSealedValueOpensOnlyUnalteredAndInItsOwnRow() {
    Sealer sealer = KeyFile.load(data, source);
    byte[] sealed = sealer.seal(SECRET, "a");
    assertThat(sealer.seal(SECRET, "a")).isNotEqualTo(sealed);
    assertThatThrownBy(() -> sealer.open(sealed, "b")).isInstanceOf(StoreException.class);
    for (int i = 0; i < sealed.length; i++) {
      byte[] altered = sealed.clone();
      altered[i] ^= 1;
      assertThatThrownBy(() -> sealer.open(altered, "a")).isInstanceOf(StoreException.class);
    }
  }

  private void insert(int row) {
    try (Connection connection = source.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute("INSERT INTO retired_sqn VALUES ('" + row + "', 1)");
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String start(Path node, DataSource shared, CyclicBarrier together) {
    try {
      together.await(1, TimeUnit.MINUTES);
      Schema.migrate(shared);
      together.await(1, TimeUnit.MINUTES);
      KeyFile.load(node, shared);
      return "ready";
    } catch (Exception e) {
      return e.toString();
    }
  }
}
