package org.sallyport.state.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.TestDatabase;

class DatabaseLockTest {
  @TempDir Path directory;

  @Test
  void theLevelChangesWithTheSchema() {
    try (TestDatabase database = new TestDatabase(Engine.H2, directory)) {
      int schema = Integer.parseInt(DatabaseLock.LEVEL.split("\\.", -1)[0]);

      assertThat(Schema.knows(database.source(), Integer.toString(schema))).isTrue();
      assertThat(Schema.knows(database.source(), Integer.toString(schema + 1))).isFalse();
    }
  }

  @ParameterizedTest
  @CsvSource({"Sallyport, the first release", "Sallyport 12.1, cluster level 12.1"})
  void aServerOfAnotherLevelIsNotJoined(String application, String named) throws SQLException {
    try (TestDatabase database = new TestDatabase(Engine.POSTGRES, directory);
        Connection first = database.access().connect();
        Connection second = database.access().connect()) {
      DatabaseLock.share(database.access(), first);
      DatabaseLock.share(database.access(), second);

      first.createStatement().execute("SET application_name = '" + application + "'");

      assertThatThrownBy(() -> DatabaseLock.share(database.access(), second))
          .hasMessageContainingAll(named, DatabaseLock.LEVEL, "stop all nodes");
    }
  }
}
