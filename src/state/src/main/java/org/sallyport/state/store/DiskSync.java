package org.sallyport.state.store;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.concurrent.Threads;

/**
 * Forces committed work to disk. H2 neither writes nor syncs on commit; PostgreSQL does both, and
 * needs nothing. Callers that arrive during one sync share the next.
 */
public final class DiskSync implements Sync, AutoCloseable {
  /**
   * Each sync rewrites the path to every changed page, so under load they are kept this far apart.
   * A caller that is alone seldom waits for it.
   */
  private static final Duration PACE = Duration.ofMillis(20);

  /** After so many lone callers in quick succession, a pause shows whether they are several. */
  private static final int LONE_BEFORE_PAUSE = 16;

  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(Threads.named("disk-sync"));
  private final DataSource source;
  private final Compaction compaction;
  private final boolean needed;
  private CompletableFuture<Void> next = new CompletableFuture<>();
  private int waiting;

  // Only the thread that syncs uses these.
  private long lastStart = System.nanoTime() - PACE.toNanos();
  private boolean isPaced;
  private int lone;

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

  @Override
  public CompletableFuture<Void> start() {
    if (!needed) {
      return NOT_NEEDED.start();
    }
    CompletableFuture<Void> ours;
    boolean isFirst;
    synchronized (this) {
      ours = next;
      isFirst = waiting++ == 0;
    }
    if (isFirst) {
      try {
        thread.execute(() -> syncFor(ours));
      } catch (RejectedExecutionException closed) {
        closeGroup();
        ours.completeExceptionally(new StoreException("The database is closed.", closed));
      }
    }
    return ours;
  }

  private void syncFor(CompletableFuture<Void> group) {
    long due = lastStart + PACE.toNanos();
    while (isPaced && due - System.nanoTime() > 0) {
      LockSupport.parkNanos(due - System.nanoTime());
    }
    lastStart = System.nanoTime();
    int size = closeGroup();
    lone = size == 1 && lastStart - due < 0 ? lone + 1 : 0;
    try {
      withStore(DiskSync::checkpoint);
      // Before the callers go on, or one of them alone would pass for several.
      isPaced = size > 1 || isAwaited() || lone >= LONE_BEFORE_PAUSE;
      group.complete(null);
      // A fault of the disk will show in the next sync.
      if (compaction.isDue()) {
        withStore(compaction::step);
      }
    } catch (SQLException | RuntimeException e) {
      group.completeExceptionally(
          new StoreException(
              "The database cannot be written to disk; check the free space: " + e.getMessage(),
              e));
    } finally {
      group.cancel(false); // Not even an Error leaves the callers waiting.
    }
  }

  /** Lets the syncs finish that were asked for. */
  @Override
  public void close() {
    Threads.stop(thread);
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
