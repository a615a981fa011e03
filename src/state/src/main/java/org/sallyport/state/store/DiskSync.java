package org.sallyport.state.store;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;

/**
 * Forces committed work to disk. H2 neither writes nor syncs on commit; PostgreSQL does both, and
 * needs nothing. Callers that arrive during one sync share the next.
 */
public final class DiskSync {
  /**
   * Each sync rewrites the path to every changed page, so under load they are kept this far apart.
   * A caller that is alone never waits for it.
   */
  private static final Duration PACE = Duration.ofMillis(20);

  private final DataSource source;
  private final Compaction compaction;
  private final boolean needed;
  private CompletableFuture<Void> next = new CompletableFuture<>();
  private int waiting;

  /** Only the caller that does a sync holds it. */
  private final Object disk = new Object();

  private long notBefore = System.nanoTime();

  public DiskSync(DataSource source) {
    this(source, new Compaction(Compaction.LEAST_FILE_BYTES));
  }

  DiskSync(DataSource source, Compaction compaction) {
    this.source = source;
    this.compaction = compaction;
    try (Connection connection = source.getConnection()) {
      needed = connection.getMetaData().getDatabaseProductName().equals("H2");
    } catch (SQLException e) {
      throw new StoreException("The database cannot be opened: " + e.getMessage(), e);
    }
  }

  /** Returns once all that was committed before the call is on disk. */
  public void sync() {
    if (!needed) {
      return;
    }
    CompletableFuture<Void> ours;
    boolean isFirst;
    synchronized (this) {
      ours = next;
      isFirst = waiting++ == 0;
    }
    if (isFirst) {
      syncFor(ours);
    }
    try {
      ours.join();
    } catch (CompletionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw new StoreException(
          "The database cannot be written to disk; check the free space: " + cause.getMessage(),
          cause);
    }
  }

  private void syncFor(CompletableFuture<Void> group) {
    synchronized (disk) {
      LockSupport.parkNanos(notBefore - System.nanoTime());
      long start = System.nanoTime();
      int size = closeGroup();
      try {
        withStore(DiskSync::checkpoint);
        group.complete(null);
        // Only this caller waits for it. A fault of the disk will show in the next sync.
        if (compaction.isDue()) {
          withStore(compaction::step);
        }
      } catch (SQLException | RuntimeException e) {
        group.completeExceptionally(e);
      } finally {
        group.cancel(false); // Not even an Error leaves the others waiting.
      }
      notBefore = size > 1 || isAwaited() ? start + PACE.toNanos() : start;
    }
  }

  private synchronized int closeGroup() {
    int size = waiting;
    waiting = 0;
    next = new CompletableFuture<>();
    return size;
  }

  private synchronized boolean isAwaited() {
    return waiting > 0;
  }

  private static void checkpoint(MVStore store) {
    store.commit();
    // CHECKPOINT SYNC would not wait for what H2's own thread has begun to write.
    store.executeFilestoreOperation(() -> {});
    store.sync();
  }

  private void withStore(Consumer<MVStore> work) throws SQLException {
    try (Connection connection = source.getConnection()) {
      MVStore store =
          ((SessionLocal) connection.unwrap(JdbcConnection.class).getSession())
              .getDatabase()
              .getStore()
              .getMvStore();
      try {
        work.accept(store);
      } catch (MVStoreException e) {
        throw DbException.toSQLException(e);
      }
    }
  }
}
