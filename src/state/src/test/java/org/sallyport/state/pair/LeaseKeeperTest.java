package org.sallyport.state.pair;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.persistence.EntityManager;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.store.Schema;
import org.sallyport.state.store.UnitOfWork;
import org.sallyport.state.store.WriteFence;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.StateRows;
import org.sallyport.state.testing.TestDatabase;

/** Two nodes on a real PostgreSQL, whose turns and clock the test decides. */
class LeaseKeeperTest {
  private static final String PAIR = "192.0.2.10";
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  private final StillClock clock = new StillClock();
  @TempDir Path directory;
  private TestDatabase database;
  private StateRows state;
  private Node a;
  private Node b;

  @BeforeEach
  void aServes() {
    database = new TestDatabase(Engine.POSTGRES, directory);
    Schema.migrate(database.source());
    state = new StateRows(database);
    a = new Node("192.0.2.1");
    b = new Node("192.0.2.2");
    a.keeper.tick();
    b.keeper.tick();
  }

  @AfterEach
  void close() {
    if (state != null) {
      a.keeper.close();
      b.keeper.close();
      state.close();
      database.close();
    }
  }

  @Test
  void theStandbyWaitsWhileTheLeaseMovesAndTakesItWhenItStandsStill() {
    for (int i = 0; i < 10; i++) {
      clock.advance(Duration.ofMillis(900));
      assertThat(a.lease().isGood()).isTrue();
      a.keeper.tick();
      b.keeper.tick();
    }
    assertThat(a.keeper.seen().orElseThrow().standby())
        .map(LeaseTable.Standby::node)
        .contains("192.0.2.2");
    Lease first = a.lease();

    clock.advance(TIMEOUT.minusMillis(1));
    b.keeper.tick();
    assertThat(first.isGood()).isFalse();
    assertThat(b.keeper.held()).isEmpty();
    clock.advance(Duration.ofMillis(1));
    b.keeper.tick();

    assertThat(b.lease().epoch()).isEqualTo(first.epoch() + 1);
    assertThat(b.foundSilence).isTrue();
    a.keeper.tick();
    assertThat(first.hasEnded()).isTrue();
    assertThat(first.isGood()).isFalse();
  }

  @Test
  void aStandbyThatWasFrozenItselfTakesNothing() {
    clock.advance(Duration.ofHours(1));
    a.keeper.tick();
    b.keeper.tick();

    assertThat(b.keeper.held()).isEmpty();
    assertThat(a.lease().isGood()).isTrue();
  }

  @Test
  void aLeaseIsNotRenewedWithoutItsCheckpoint() {
    a.checkpointFails = true;
    clock.advance(Duration.ofSeconds(1));
    a.keeper.tick();

    assertThat(a.lease().isGood()).isFalse();
  }

  @Test
  void aReleasedLeaseGoesToTheOtherAtOnce() {
    a.keeper.release(a.lease());
    a.keeper.tick();
    assertThat(a.keeper.held()).isEmpty();

    b.keeper.tick();
    assertThat(b.keeper.held()).isPresent();
    assertThat(b.foundSilence).isFalse();
  }

  @Test
  void aTakeoverEndsTheLastHoldersTransactionAndRefusesItsNext() {
    UnitOfWork old = state.fencedBy(a.fence);
    old.commit(entities -> note(entities, "before"));

    assertThatThrownBy(
            () ->
                old.commit(
                    entities -> {
                      note(entities, "frozen");
                      clock.advance(TIMEOUT);
                      b.keeper.tick();
                      return b.lease();
                    }))
        .isInstanceOf(RuntimeException.class);
    assertThat(b.keeper.held()).isPresent();

    // The test's pool would hand out the ended connection again.
    state.close();
    database.close();
    database = new TestDatabase(Engine.POSTGRES, directory);
    state = new StateRows(database);
    assertThatThrownBy(() -> state.fencedBy(a.fence).commit(entities -> note(entities, "after")))
        .hasMessageContaining("does not serve");

    state.fencedBy(b.fence).commit(entities -> note(entities, "successor"));
    assertThat(database.sql("SELECT address FROM pair_standby WHERE node = ''"))
        .containsExactlyInAnyOrder("before", "successor");
  }

  @Test
  void theHolderServesOnWhileTheStandbySaysThatItHasNoDatabaseEither() {
    loseDatabase();
    for (int i = 0; i < 10; i++) {
      clock.advance(Duration.ofMillis(600));
      b.outage.tick();
      a.outage.tick();
      assertThat(a.lease().isGood()).isTrue();
    }

    clock.advance(Duration.ofSeconds(1));
    a.outage.tick();
    assertThat(a.lease().isGood()).as("without a new note").isFalse();
  }

  @Test
  void windowsThatMissedAnOutageAreNotTakenOverEvenAfterARestart() {
    database.sql(
        "INSERT INTO sa_phone (node, impi, flow, sealed_dialog_key, transport) VALUES ('"
            + PAIR
            + "', 'u', 'f', '', 'UDP')");
    database.sql("INSERT INTO replay_window VALUES ('" + PAIR + "', 'u', '', 1000, 1, 5, 5)");
    loseDatabase();
    b.outage.tick();

    b = new Node("192.0.2.2");
    b.keeper.tick();
    clock.advance(TIMEOUT);
    b.keeper.tick();
    assertThat(b.keeper.held()).as("the holder gets time to connect again").isEmpty();
    clock.advance(TIMEOUT.multipliedBy(4));
    b.keeper.tick();

    assertThat(b.keeper.held()).isPresent();
    assertThat(database.sql("SELECT impi FROM replay_window")).isEmpty();
  }

  private void loseDatabase() {
    for (Node node : List.of(a, b)) {
      node.hasDatabase = false;
      node.table.close();
      node.keeper.tick();
    }
  }

  private static int note(EntityManager entities, String text) {
    return entities
        .createNativeQuery("INSERT INTO pair_standby VALUES (?, '', 0, 0)")
        .setParameter(1, text)
        .executeUpdate();
  }

  /** The time that the database takes must not count. */
  private static final class StillClock implements TimeSource {
    private long nanos;

    void advance(Duration time) {
      nanos += time.toNanos();
    }

    @Override
    public Instant instant() {
      return Instant.EPOCH.plusNanos(nanos);
    }

    @Override
    public long nanoTime() {
      return nanos;
    }

    @Override
    public Scheduler newScheduler(String threadName) {
      throw new UnsupportedOperationException();
    }
  }

  private final class Node implements LeaseKeeper.Member, PairMember.Partner {
    final WriteFence fence = new WriteFence(PAIR);
    final LeaseTable table;
    final LeaseKeeper keeper;
    final DatabaseOutage outage;
    boolean hasDatabase = true;
    boolean checkpointFails;
    boolean foundSilence;
    String told = "";

    Node(String name) {
      Settings settings =
          Settings.of(
              Map.of(
                  "core-address", name,
                  "cluster", "192.0.2.1,192.0.2.2",
                  "database", "jdbc:postgresql://192.0.2.9/core?user=core"));
      table = new LeaseTable(this::connect, PAIR, name);
      StaleWindows stale = new StaleWindows(directory.resolve(name));
      keeper = new LeaseKeeper(table, fence, stale, this, settings, clock);
      outage = new DatabaseOutage(keeper, stale, this, clock);
    }

    Lease lease() {
      return keeper.held().orElseThrow();
    }

    private Connection connect() throws SQLException {
      if (!hasDatabase) {
        throw new SQLException("Connection refused");
      }
      return database.access().connect();
    }

    @Override
    public Optional<Duration> lag() {
      return Optional.of(Duration.ZERO);
    }

    @Override
    public void checkpoint(Connection connection) throws SQLException {
      if (checkpointFails) {
        throw new SQLException("The checkpoint failed");
      }
    }

    @Override
    public void acquired(Lease lease, boolean isPartnerSilent) {
      foundSilence = isPartnerSilent;
    }

    @Override
    public void suspect(Duration time) {}

    @Override
    public void tell(String note) {
      told = note;
    }

    @Override
    public String note() {
      return (equals(a) ? b : a).told;
    }
  }
}
