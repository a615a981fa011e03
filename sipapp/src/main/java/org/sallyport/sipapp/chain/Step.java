package org.sallyport.sipapp.chain;

import java.util.concurrent.CompletionStage;
import org.sallyport.core.reason.Refusal;

/** What a chain does after an interceptor. */
public sealed interface Step {
  /** Go on to the next interceptor. */
  Step NEXT = Plain.NEXT;

  /** The message has been answered or forwarded. */
  Step DONE = Plain.DONE;

  /**
   * Waits without holding a thread, then goes on, on the request's thread. If {@code result} fails
   * with a {@link Refusal}, that is the answer.
   */
  static <T> Step after(CompletionStage<T> result, Then<T> then) {
    return new Later(result.thenApply(value -> () -> then.with(value)));
  }

  /** The rest of an interceptor that has waited. */
  @FunctionalInterface
  interface Then<T> {
    Step with(T value) throws Refusal;
  }

  /** Work that gives a step. */
  @FunctionalInterface
  interface Work {
    Step run() throws Refusal;
  }

  /** The steps that do not wait. */
  enum Plain implements Step {
    NEXT,
    DONE
  }

  /** See {@link #after}. */
  record Later(CompletionStage<Work> rest) implements Step {}
}
