package org.sallyport.state.store;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sallyport.database.DatabaseAccess;

/** Whether the database serves. While it does not, work on it fails at once and logs nothing. */
public final class Availability {
  private static final Logger LOG = System.getLogger(Availability.class.getName());
  private static final Duration LOG_PAUSE = Duration.ofSeconds(10);

  private final DatabaseAccess database;
  private final InstantSource clock;
  private final AtomicBoolean doubted = new AtomicBoolean();
  private volatile @Nullable String outage;
  private Instant quietUntil = Instant.MIN;

  public Availability(DatabaseAccess database, InstantSource clock) {
    this.database = database;
    this.clock = clock;
  }

  /** Why the database is away, if it is. */
  public Optional<String> outage() {
    return Optional.ofNullable(outage);
  }

  /**
   * @throws Unavailable if the database is away, or fails at the work
   */
  public <T> T attempt(Supplier<T> work) {
    require();
    try {
      return work.get();
    } catch (RuntimeException e) {
      throw explained(e);
    }
  }

  void require() {
    String why = outage;
    if (why != null) {
      throw new Unavailable(why, null);
    }
  }

  /** An {@link Unavailable} if the database is the cause, and else the failure itself. */
  RuntimeException explained(RuntimeException failure) {
    SQLException cause = null;
    for (Throwable link = failure; link != null; link = link.getCause()) {
      if (link instanceof SQLException sql && (cause == null || cause.getSQLState() == null)) {
        cause = sql;
      }
    }
    if (cause == null || failure instanceof Unavailable) {
      return failure;
    }
    doubted.set(true);
    String sentence = outage().orElse(DatabaseDiagnosis.of(database, cause));
    if (outage == null && mayLog()) {
      LOG.log(Level.WARNING, sentence, failure);
    }
    return new Unavailable(sentence, failure);
  }

  /** Whether work has failed since the last call. */
  boolean takeDoubt() {
    return doubted.getAndSet(false);
  }

  void lost(SQLException cause) {
    boolean news = outage == null;
    String sentence = DatabaseDiagnosis.of(database, cause);
    outage = sentence;
    if (news) {
      LOG.log(
          Level.WARNING,
          () ->
              sentence + " Until it is back, registered phones are served and none can register.");
    }
  }

  void found() {
    if (outage != null) {
      outage = null;
      LOG.log(Level.INFO, "The database is back.");
    }
  }

  private synchronized boolean mayLog() {
    Instant now = clock.instant();
    if (now.isBefore(quietUntil)) {
      return false;
    }
    quietUntil = now.plus(LOG_PAUSE);
    return true;
  }
}
