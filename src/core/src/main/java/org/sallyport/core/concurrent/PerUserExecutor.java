package org.sallyport.core.concurrent;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.reason.Refusal;

/**
 * Runs the tasks of one user one at a time and in order, and those of different users side by side.
 * A task lasts until its future completes, so it can wait for a peer without holding a thread.
 *
 * @param <K> what names a user
 */
public final class PerUserExecutor<K> implements AutoCloseable {
  /** Workers mostly wait for the disk, and those that wait together share one sync. */
  private static final int THREADS =
      Math.min(32, 4 * Math.max(2, Runtime.getRuntime().availableProcessors()));

  private final Executor workers;
  private final Limits limits;

  /** For each user with a running task, the tasks that wait behind it. */
  private final Map<K, Deque<Job<?>>> queues = new HashMap<>();

  private int unfinished;

  /** How many tasks may be unfinished. One more fails with a {@link RejectedExecutionException}. */
  public record Limits(int perUser, int inAll) {
    /** For work that overload control has admitted already, or that must not be lost. */
    public static final Limits NONE = new Limits(Integer.MAX_VALUE, Integer.MAX_VALUE);
  }

  /** Work that may block. */
  @FunctionalInterface
  public interface Task<R> {
    CompletableFuture<R> start() throws Refusal;
  }

  private record Job<R>(Task<R> task, CompletableFuture<R> result) {}

  /** With threads of its own, in proportion to the cores. */
  public PerUserExecutor(String threadName, Limits limits) {
    this(Executors.newFixedThreadPool(THREADS, Threads.named(threadName)), limits);
  }

  /** Closing this also stops the workers, if they are an {@link ExecutorService}. */
  public PerUserExecutor(Executor workers, Limits limits) {
    this.workers = workers;
    this.limits = limits;
  }

  /** Starts the task on a worker. The result fails with whatever the task throws. */
  public <R> CompletableFuture<R> submit(K user, Task<R> task) {
    return submit(user, task, workers);
  }

  /** The same for a task that does not block. If the user is idle, it starts on this thread. */
  public <R> CompletableFuture<R> submitHere(K user, Task<R> task) {
    return submit(user, task, Runnable::run);
  }

  /** For what a task has left to do after a wait. */
  public Executor workers() {
    return workers;
  }

  public synchronized boolean isBusy(K user) {
    return queues.containsKey(user);
  }

  private <R> CompletableFuture<R> submit(K user, Task<R> task, Executor thread) {
    Job<R> job = new Job<>(task, new CompletableFuture<>());
    synchronized (this) {
      Deque<Job<?>> queue = queues.get(user);
      if (unfinished >= limits.inAll() || (queue != null && queue.size() + 1 >= limits.perUser())) {
        return CompletableFuture.failedFuture(
            new RejectedExecutionException("too many tasks are waiting"));
      }
      unfinished++;
      if (queue != null) {
        queue.add(job);
        return job.result();
      }
      queues.put(user, new ArrayDeque<>(0));
    }
    dispatch(user, job, thread);
    return job.result();
  }

  private void dispatch(K user, @Nullable Job<?> first, Executor thread) {
    for (Job<?> job = first; job != null; job = next(user)) {
      Job<?> started = job;
      try {
        thread.execute(() -> run(user, started));
        return;
      } catch (RejectedExecutionException closed) {
        started.result().completeExceptionally(closed);
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes go to the job's result.
  private <R> void run(K user, Job<R> job) {
    CompletableFuture<R> outcome;
    try {
      outcome = job.task().start();
    } catch (Throwable failure) {
      outcome = CompletableFuture.failedFuture(failure);
    }
    outcome.whenComplete(
        (value, failure) -> {
          dispatch(user, next(user), workers);
          if (failure == null) {
            job.result().complete(value);
          } else {
            job.result().completeExceptionally(failure);
          }
        });
  }

  /** The user's running task has ended. */
  private synchronized @Nullable Job<?> next(K user) {
    Job<?> next = Objects.requireNonNull(queues.get(user)).poll();
    if (next == null) {
      queues.remove(user);
    }
    if (--unfinished == 0) {
      notifyAll();
    }
    return next;
  }

  /** Waits a while for the tasks that it has taken. */
  @Override
  public void close() {
    awaitIdle();
    if (workers instanceof ExecutorService threads) {
      Threads.stop(threads);
    }
  }

  private synchronized void awaitIdle() {
    long deadline = System.nanoTime() + Threads.STOP_LIMIT.toNanos();
    try {
      while (unfinished > 0 && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
