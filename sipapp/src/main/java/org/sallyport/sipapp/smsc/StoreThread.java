package org.sallyport.sipapp.smsc;

import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.reason.SmsReason;
import org.sallyport.core.sms.SmsStore;
import org.sallyport.core.time.Scheduler;

/** Runs all work on the store in order. All that has queued up shares one write to the disk. */
final class StoreThread {
  static final int MAX_WAITING = 5000;

  private final SmsStore store;
  private final Scheduler thread;
  private final Semaphore room = new Semaphore(MAX_WAITING);
  private final List<Consumer<@Nullable Refusal>> awaitingDisk = new ArrayList<>();

  /** A fault that repeats is logged once. */
  private Class<?> lastFault = Void.class;

  @FunctionalInterface
  interface Work<T> {
    T run() throws Refusal;
  }

  StoreThread(SmsStore store, Scheduler thread) {
    this.store = store;
    this.thread = thread;
  }

  /** Gives the result once it is on disk, or fails with a {@link Refusal}. */
  <T> CompletableFuture<T> durably(Work<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    enqueue(
        () -> {
          T value = work.run();
          await(
              failure -> {
                if (failure == null) {
                  result.complete(value);
                } else {
                  result.completeExceptionally(failure);
                }
              });
        },
        result::completeExceptionally);
    return result;
  }

  /** For work that the timer repeats if it is lost. */
  void offer(Runnable work, Consumer<Refusal> failed) {
    enqueue(work::run, failed);
  }

  private interface Task {
    void run() throws Refusal;
  }

  private void enqueue(Task work, Consumer<Refusal> failed) {
    if (!room.tryAcquire()) {
      failed.accept(new Refusal(SmsReason.SMS_TOO_MANY, "The SMS centre is overloaded."));
      return;
    }
    thread.execute(
        () -> {
          room.release();
          try {
            work.run();
          } catch (Refusal refusal) {
            failed.accept(refusal);
          } catch (RuntimeException e) {
            failed.accept(storeFailed(e));
          }
        });
  }

  /** On this thread. It does not run if the disk fails. */
  void afterDisk(Runnable next) {
    await(
        failure -> {
          if (failure == null) {
            next.run();
          }
        });
  }

  private void await(Consumer<@Nullable Refusal> next) {
    awaitingDisk.add(next);
    if (awaitingDisk.size() == 1) {
      thread.execute(this::sync);
    }
  }

  private void sync() {
    List<Consumer<@Nullable Refusal>> all = List.copyOf(awaitingDisk);
    awaitingDisk.clear();
    Refusal failure = null;
    try {
      store.sync();
    } catch (RuntimeException e) {
      failure = storeFailed(e);
    }
    for (Consumer<@Nullable Refusal> next : all) {
      next.accept(failure);
    }
  }

  private Refusal storeFailed(RuntimeException e) {
    if (!e.getClass().equals(lastFault)) {
      lastFault = e.getClass();
      System.getLogger(StoreThread.class.getName())
          .log(Level.WARNING, "The SMS centre could not use the database", e);
    }
    return Refusal.forNow(
        CoreReason.STORE_FAILED,
        "The SMS centre could not use the database: " + e.getClass().getSimpleName() + ".");
  }
}
