package org.sallyport.diameter;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;

/** Sends a request to one peer after another (RFC 6733 5.5.4). */
final class Failover {
  private Failover() {}

  /**
   * The answer of the first peer, or of the next if the failure is of one of those kinds.
   *
   * @param peers at least one
   */
  static <P, T> CompletableFuture<T> send(
      List<P> peers,
      Function<P, CompletableFuture<T>> request,
      Set<DiameterException.Kind> failOverOn) {
    CompletableFuture<T> answer = request.apply(peers.get(0));
    if (peers.size() == 1) {
      return answer;
    }
    return answer.exceptionallyCompose(
        failure -> {
          Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
          return cause instanceof DiameterException unanswered
                  && failOverOn.contains(unanswered.kind())
              ? send(peers.subList(1, peers.size()), request, failOverOn)
              : CompletableFuture.failedFuture(failure);
        });
  }
}
