package org.sallyport.sipapp.chain;

import java.util.List;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;

/** Runs interceptors in order, until one is done or refuses. */
public final class Chain<H extends ChainMessage> {
  private final Journal journal;
  private final List<Interceptor<? super H>> interceptors;

  public Chain(Journal journal, List<Interceptor<? super H>> interceptors) {
    this.journal = journal;
    this.interceptors = List.copyOf(interceptors);
  }

  public void run(H handling) {
    resume(handling, () -> Step.NEXT, 0);
  }

  private void resume(H handling, Step.Work first, int from) {
    try {
      int next = from;
      Step step = first.run();
      while (step.equals(Step.NEXT) && next < interceptors.size()) {
        step = interceptors.get(next++).intercept(handling);
      }
      if (step instanceof Step.Later later) {
        await(handling, later, next);
      }
    } catch (Refusal refusal) {
      journal.refused(handling.who(), refusal);
      handling.refuse(refusal);
    }
  }

  private void await(H handling, Step.Later later, int next) {
    later
        .rest()
        .exceptionally(Chain::rethrowing)
        .thenAccept(rest -> handling.context().resume(() -> resume(handling, rest, next)));
  }

  private static Step.Work rethrowing(Throwable failure) {
    return () -> {
      throw Refusal.within(failure);
    };
  }
}
