package org.sallyport.state.call;

import jakarta.persistence.EntityManager;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.time.Scheduler;
import org.sallyport.state.store.StoreException;
import org.sallyport.state.store.UnitOfWork;

/**
 * Writes what has changed in one transaction and one sync, on one thread. Only a row's latest
 * change counts. While the database is away the changes wait, and no call waits for them.
 */
final class CallWriter implements AutoCloseable {
  static final int MAX_WAITING = 100_000;
  static final int MAX_BATCH = 500;

  private static final Logger LOG = System.getLogger(CallWriter.class.getName());
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** For changes that nobody waits for, so that several share a sync. */
  private static final Duration GATHER = Duration.ofMillis(100);

  private final UnitOfWork unit;
  private final Sync sync;
  private final Scheduler thread;

  /** By the row's key, oldest first. */
  private final Map<Object, Change> waiting = new LinkedHashMap<>();

  private boolean isDue;
  private boolean isGathering;
  private boolean isFailing;
  private int dropped;

  /** One row's change. */
  @FunctionalInterface
  interface Write {
    /**
     * @param isRepeat whether an earlier attempt may have been committed
     */
    void to(EntityManager entities, boolean isRepeat);
  }

  private record Change(Write write, boolean isRepeat, CompletableFuture<Void> done) {}

  CallWriter(UnitOfWork unit, Sync sync, Scheduler thread) {
    this.unit = unit;
    this.sync = sync;
    this.thread = thread;
    thread.every(Duration.ofMinutes(1), this::reportDropped);
  }

  /** The result completes when the change is on disk, and fails if that will take long. */
  synchronized CompletableFuture<Void> write(Object key, Write write, boolean isAwaited) {
    Change earlier = waiting.get(key);
    if (earlier == null && waiting.size() >= MAX_WAITING) {
      dropped++;
      return CompletableFuture.failedFuture(new StoreException("Too many changes wait."));
    }
    Change change =
        earlier == null
            ? new Change(write, false, new CompletableFuture<>())
            : new Change(write, earlier.isRepeat(), earlier.done());
    waiting.put(key, change);
    if (isFailing) {
      return CompletableFuture.failedFuture(new StoreException("The database is away."));
    }
    if (isAwaited && !isDue) {
      isDue = true;
      thread.execute(this::flush);
    } else if (!isDue && !isGathering) {
      isGathering = true;
      thread.after(GATHER, this::flush);
    }
    return change.done();
  }

  private void flush() {
    for (Map<Object, Change> batch = take(); !batch.isEmpty(); batch = take()) {
      Collection<Change> changes = batch.values();
      try {
        unit.commit(
            entities -> {
              changes.forEach(change -> change.write().to(entities, change.isRepeat()));
              return changes;
            });
        sync.await();
      } catch (RuntimeException e) {
        putBack(batch, e);
        changes.forEach(change -> change.done().completeExceptionally(e));
        return;
      }
      succeeded();
      changes.forEach(change -> change.done().complete(null));
    }
  }

  private synchronized Map<Object, Change> take() {
    Map<Object, Change> batch = new LinkedHashMap<>();
    waiting.entrySet().stream()
        .limit(MAX_BATCH)
        .forEach(entry -> batch.put(entry.getKey(), entry.getValue()));
    batch.keySet().forEach(waiting::remove);
    isDue = !batch.isEmpty();
    isGathering = false;
    return batch;
  }

  private synchronized void succeeded() {
    isFailing = false;
  }

  private synchronized void putBack(Map<Object, Change> batch, RuntimeException failure) {
    if (!isFailing) {
      LOG.log(Level.WARNING, "Calls and their records wait to be stored: " + failure.getMessage());
    }
    isFailing = true;
    batch.forEach(
        (key, failed) -> {
          Change latest = waiting.getOrDefault(key, failed);
          waiting.put(key, new Change(latest.write(), true, latest.done()));
        });
    thread.after(RETRY, this::flush);
  }

  private synchronized void reportDropped() {
    if (dropped > 0) {
      LOG.log(
          Level.ERROR,
          dropped + " changes of calls were not stored, since " + MAX_WAITING + " were waiting.");
      dropped = 0;
    }
  }

  /** Writes what waits. */
  @Override
  public void close() {
    thread.execute(this::flush);
    thread.close();
  }
}
