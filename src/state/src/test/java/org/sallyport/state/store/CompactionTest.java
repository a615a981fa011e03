package org.sallyport.state.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.TestDatabase;

class CompactionTest {
  private static final int ROWS = 1000;
  private static final long LIVE_BYTES = 500 * ROWS;

  @TempDir private Path directory;

  @Test
  void keepsTheFileSmallUnderSteadyWritesAndLosesNoRow() throws IOException, SQLException {
    long without = sizeAfterWrites("without", new Compaction(Long.MAX_VALUE));
    long with = sizeAfterWrites("with", new Compaction(0));

    assertThat(without).isGreaterThan(4 * LIVE_BYTES);
    assertThat(with).isLessThan(4 * LIVE_BYTES);
  }

  private long sizeAfterWrites(String name, Compaction compaction)
      throws IOException, SQLException {
    Path data = directory.resolve(name);
    try (TestDatabase database = new TestDatabase(Engine.H2, data)) {
      database.sql("SET RETENTION_TIME 0"); // Or no space is used again for 45 s.
      database.sql("CREATE TABLE note (id INTEGER PRIMARY KEY, text VARCHAR(1000))");
      DiskSync disk = new DiskSync(database.source(), compaction);
      for (int row = 0; row < ROWS; row++) {
        database.sql("INSERT INTO note VALUES (" + row + ", REPEAT('x', 500))");
        disk.await();
      }
      database.crash();
    }
    long size = Files.size(data.resolve("database/sallyport.mv.db"));
    try (TestDatabase again = new TestDatabase(Engine.H2, data)) {
      assertThat(again.sql("SELECT SUM(LENGTH(text)) FROM note")).containsExactly("" + LIVE_BYTES);
    }
    return size;
  }
}
