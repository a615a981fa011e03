package org.sallyport.sip.transaction;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.ClientTransaction.Listener;
import org.sallyport.sip.transport.PeerChannel;

/**
 * A request on its way to one target. If a name stands for several servers, each has a client
 * transaction in turn, until one neither is silent nor answers 503 (RFC 3263 4.3).
 */
final class Branch {
  /** For a server's first response, if there is another to try and the sender names no time. */
  private static final Duration FAILOVER = Duration.ofSeconds(4);

  private final TransactionShard shard;
  private final SipMessage request;
  private final List<HeaderField> earlierVias;
  private final Listener listener;
  private final Deque<PeerChannel> untried = new ArrayDeque<>(1);
  private Listener late;
  private @Nullable ClientTransaction current;
  private @Nullable Expectation expectation;
  private @Nullable List<HeaderField> cancelReasons;

  private record Expectation(Duration within, BooleanSupplier isExcused) {}

  /**
   * @param late takes each 2xx to an INVITE that follows a final response
   */
  Branch(
      TransactionShard shard,
      SipMessage request,
      List<HeaderField> earlierVias,
      Listener listener,
      Listener late) {
    this.shard = shard;
    this.request = request;
    this.earlierVias = earlierVias;
    this.listener = listener;
    this.late = late;
  }

  /** The first Route entry, or else the Request-URI. */
  static Optional<SipUri> nextHop(SipMessage request) {
    List<NameAddress> route = request.addresses("Route");
    return route.isEmpty() ? request.sipUri() : route.get(0).sipUri();
  }

  void startOn(PeerChannel channel) {
    Listener failingOver =
        response -> {
          if (hasFailed(response) && !untried.isEmpty() && cancelReasons == null) {
            channel.markFailed();
            tryNext();
          } else {
            listener.responded(response);
          }
        };
    ClientTransaction client = transaction(failingOver);
    client.start(channel);
    if (expectation != null) {
      client.expectResponse(expectation.within, expectation.isExcused);
    } else if (!untried.isEmpty()) {
      client.expectResponse(
          RequestContext.firstResponseLimit(request.method(), FAILOVER), () -> expectation != null);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes go on.
  void startTowards(Optional<SipUri> nextHop) {
    CompletableFuture<List<PeerChannel>> channels =
        nextHop
            .map(shard.policy::locate)
            .orElseGet(
                () ->
                    CompletableFuture.failedFuture(
                        new Refusal(
                            SipReason.NEXT_HOP_UNREACHABLE, "The next hop is not a sip: URI.")));
    if (channels.isDone() && !channels.isCompletedExceptionally()) {
      located(channels.join());
    } else {
      channels.whenComplete(
          (found, failure) ->
              shard.post(
                  () -> {
                    if (failure == null) {
                      located(found);
                    } else {
                      transaction(listener).giveUp(Refusal.within(failure));
                    }
                  }));
    }
  }

  private void located(List<PeerChannel> channels) {
    if (cancelReasons != null) {
      transaction(listener).terminateUnsent();
      return;
    }
    untried.addAll(channels);
    startOn(untried.remove());
  }

  private ClientTransaction transaction(Listener responses) {
    ClientTransaction client = new ClientTransaction(shard, request, earlierVias, responses, late);
    current = client;
    return client;
  }

  private boolean hasFailed(SipMessage response) {
    return response.status() == 503 || !hasPeerResponded();
  }

  private void tryNext() {
    Optional.ofNullable(current).ifPresent(ClientTransaction::abandon);
    startOn(untried.remove());
  }

  boolean isPending() {
    return current == null || current.isPending();
  }

  /** A response that we made up does not count. */
  boolean hasPeerResponded() {
    return current != null && current.hasPeerResponded();
  }

  /** Each server has this long. */
  void expectResponse(Duration within, BooleanSupplier isExcused) {
    expectation = new Expectation(within, isExcused);
    if (current != null) {
      current.expectResponse(within, isExcused);
    }
  }

  void cancel(List<HeaderField> reasons) {
    if (request.method().equals("INVITE") && cancelReasons == null) {
      cancelReasons = reasons;
      Optional.ofNullable(current).ifPresent(client -> client.cancel(reasons));
    }
  }

  boolean isCancelled() {
    return cancelReasons != null;
  }

  /** The request has gone on elsewhere, so no late answer is passed on. */
  void abandon() {
    late = Listener.NONE;
    Optional.ofNullable(current).ifPresent(ClientTransaction::abandon);
  }
}
