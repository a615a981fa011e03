package org.sallyport.sipapp.pcscf.call;

import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lets a leg's messages pass in the order of their arrival, though some of them have to wait. */
final class MessageOrder {
  /** Requests past this are refused. Each transaction limits its own responses. */
  static final int MAX_WAITING = 64;

  private final Executor thread;

  /** Null while nothing waits, which is nearly all of a call. */
  private @Nullable Queue<Runnable> waiting;

  MessageOrder(Executor thread) {
    this.thread = thread;
  }

  boolean isFull() {
    return waiting != null && waiting.size() >= MAX_WAITING;
  }

  /**
   * Starts the work once all earlier messages have passed. Its message must pass as soon as the
   * result is complete, or in a task that this completion posts to the thread.
   */
  CompletableFuture<?> enter(Supplier<CompletableFuture<?>> work) {
    if (waiting == null) {
      CompletableFuture<?> result = work.get();
      if (result.isDone()) {
        return result;
      }
      waiting = new ArrayDeque<>();
      CompletableFuture<Boolean> first = new CompletableFuture<>();
      finish(result, first);
      return first;
    }
    CompletableFuture<Boolean> turn = new CompletableFuture<>();
    waiting.add(() -> finish(CallServices.DONE.thenCompose(any -> work.get()), turn));
    return turn;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failure goes to the turn.
  private void finish(CompletableFuture<?> work, CompletableFuture<Boolean> turn) {
    // Never at once: the caller must have attached to the turn before the next message starts.
    work.whenCompleteAsync(
        (result, failure) -> {
          if (failure == null) {
            turn.complete(true);
          } else {
            turn.completeExceptionally(failure);
          }
          thread.execute(this::next);
        },
        thread);
  }

  private void next() {
    Runnable next = Objects.requireNonNull(waiting).poll();
    if (next == null) {
      waiting = null;
    } else {
      next.run();
    }
  }
}
