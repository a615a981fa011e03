package org.sallyport.sipapp.chain;

import java.util.List;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;

/** Runs interceptors in order, until one is done or refuses. */
public final class Chain<M extends ChainMessage> {
  private final Journal journal;
  private final List<Interceptor<? super M>> interceptors;

  public Chain(Journal journal, List<Interceptor<? super M>> interceptors) {
    this.journal = journal;
    this.interceptors = List.copyOf(interceptors);
  }

  public void run(M message) {
    resume(message, () -> Step.NEXT, 0);
  }

  private void resume(M message, Step.Work first, int from) {
    try {
      int next = from;
      Step step = first.run();
      while (step.equals(Step.NEXT) && next < interceptors.size()) {
        step = interceptors.get(next++).intercept(message);
      }
      if (step instanceof Step.Later later) {
        await(message, later, next);
      }
    } catch (Refusal refusal) {
      journal.refused(message.who(), refusal);
      message.refuse(refusal);
    }
  }

  private void await(M message, Step.Later later, int next) {
    later
        .rest()
        .exceptionally(Chain::rethrowing)
        .thenAccept(rest -> message.context().resume(() -> resume(message, rest, next)));
  }

  private static Step.Work rethrowing(Throwable failure) {
    return () -> {
      throw Refusal.within(failure);
    };
  }
}
