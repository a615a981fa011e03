package org.sallyport.policy;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.sallyport.core.policy.PolicyAnswer;
import org.sallyport.core.policy.PolicyAnswer.Outcome;
import org.sallyport.core.policy.PolicyFunction;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.time.Scheduler;

/** Stops waiting for a policy function long before its client gives the request up. */
public record AnswerDeadline(Scheduler timer, String function) {
  /** How long a client still takes an answer, to close a session that nobody waits for. */
  public static final Duration LATE_LIMIT = Duration.ofSeconds(30);

  /**
   * @param close is given a session that was granted too late
   */
  // Both outcomes complete the result, and nobody waits for the end of a late session.
  @SuppressWarnings({"FutureReturnValueIgnored", "ReturnValueIgnored"})
  public CompletableFuture<PolicyAnswer> await(
      CompletableFuture<PolicyAnswer> answer,
      Function<PolicySession, CompletableFuture<PolicyAnswer>> close) {
    CompletableFuture<PolicyAnswer> result = new CompletableFuture<>();
    Scheduler.Timer deadline =
        timer.after(PolicyFunction.TIMEOUT, () -> result.complete(silence()));
    answer
        .exceptionally(
            fault -> PolicyAnswer.of(Outcome.REFUSED, "the " + function + "'s answer is unusable"))
        .thenAccept(
            given -> {
              deadline.cancel();
              if (!result.complete(given) && given.session().isPresent()) {
                close.apply(given.session().get());
              }
            });
    return result;
  }

  public PolicyAnswer silence() {
    return PolicyAnswer.of(
        Outcome.SILENT,
        "the " + function + " did not answer within " + PolicyFunction.TIMEOUT.toSeconds() + " s");
  }
}
