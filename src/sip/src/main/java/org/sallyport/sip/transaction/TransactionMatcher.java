package org.sallyport.sip.transaction;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.MessageLimits;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sip.overload.OverloadControl;
import org.sallyport.sip.transport.PeerChannel;

/**
 * Takes a received message to its transaction (RFC 3261 17.1.3, 17.2.3). A new request passes the
 * transport policy and overload control, and starts one.
 */
record TransactionMatcher(TransactionShard shard, SipMessage message, Flow arrival) {
  static final CompletionStage<?> DECIDED = CompletableFuture.completedFuture(true);

  /** Answers without the transport policy, a transaction or the shard's thread. */
  void refuseStatelessly(Refusal refusal) {
    message
        .topVia()
        .ifPresent(
            via -> {
              SipMessage response =
                  Responses.stateless(
                      message, key(arrival, via, message.method()).hashCode(), refusal);
              shard.transport.send(
                  arrival,
                  response.withVias(ServerTransaction.stampedVias(message, arrival)),
                  false,
                  () -> {});
            });
  }

  /**
   * @param isBehind whether the shard's queue of calls stands
   * @return completes once the message no longer waits for admission
   */
  CompletionStage<?> handle(boolean isBehind) {
    try {
      ViaHop via =
          message
              .topVia()
              .orElseThrow(
                  () ->
                      new Refusal(
                          SipReason.MALFORMED_MESSAGE, "The message has no Via that can be read."));
      if (message.isRequest()) {
        return request(via, isBehind);
      }
      response(via);
    } catch (Refusal refusal) {
      shard.report(arrival.remote().getAddress(), refusal);
    }
    return DECIDED;
  }

  private void response(ViaHop via) throws Refusal {
    MessageLimits.check(message);
    String key = ClientTransaction.key(via.branch(), message.method());
    ClientTransaction client = shard.clients.get(key);
    if (client != null) {
      client.received(message, arrival);
    } else {
      shard
          .completedClients
          .get(key)
          .orElseThrow(
              () ->
                  new Refusal(
                      SipReason.STRAY_RESPONSE,
                      "A response by " + arrival + " answers no request of ours."))
          .admitResponse(arrival);
    }
  }

  private CompletionStage<?> request(ViaHop via, boolean isBehind) throws Refusal {
    String method = message.method();
    // A REGISTER changes what its SA means, so a retransmission is known by its ports, before the
    // policy.
    boolean register = method.equals("REGISTER");
    if (register && absorbRetransmission(key(arrival, via, method))) {
      return DECIDED;
    }
    PeerChannel channel = shard.policy.admit(message, arrival);
    TransactionKey key = key(register ? arrival : channel.peer(), via, method);
    if (absorbRetransmission(key)) {
      return DECIDED;
    }
    ServerTransaction invite = shard.servers.get(key(channel.peer(), via, "INVITE"));
    if (method.equals("ACK") && invite != null && invite.absorbAck()) {
      return DECIDED;
    }
    ServerTransaction server = new ServerTransaction(shard, key, message, arrival, channel);
    try {
      MessageLimits.check(message);
    } catch (Refusal tooLarge) {
      server.refuseStatelessly(tooLarge);
      throw tooLarge;
    }
    if (method.equals("CANCEL")) {
      cancel(server, invite);
      return DECIDED;
    }
    return admit(server, method.equals("ACK") ? OverloadControl.OPEN : shard.overload, isBehind);
  }

  /** RFC 3261 16.10. */
  private void cancel(ServerTransaction cancel, @Nullable ServerTransaction invite) {
    cancel.start(null);
    if (invite == null) {
      Refusal refusal =
          new Refusal(SipReason.UNKNOWN_TRANSACTION, "The CANCEL matches no INVITE of its sender.");
      shard.report(cancel.channel().peer(), refusal);
      cancel.refuse(refusal);
    } else {
      cancel.respond(Responses.to(message, 200, List.of()));
      invite.cancel(message.select("Reason"));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The shard logs faults.
  private CompletionStage<?> admit(
      ServerTransaction server, OverloadControl overload, boolean isBehind) {
    Optional<Refusal> putOff =
        isBehind ? overload.putOff(message, arrival, server.channel()) : Optional.empty();
    if (putOff.isPresent()) {
      server.refuseStatelessly(putOff.get());
      return DECIDED;
    }
    CompletableFuture<IntConsumer> entry = overload.enter(message, arrival, server.channel());
    if (entry.isCompletedExceptionally()) {
      server.refuseStatelessly(entry.handle((none, failure) -> Refusal.within(failure)).join());
      return entry;
    }
    ProxyContext context = new ProxyContext(shard, server);
    context.start();
    if (entry.isDone() && !entry.isCompletedExceptionally()) {
      context.admit(entry.join());
    } else {
      entry.whenComplete(
          (admitted, failure) ->
              shard.post(
                  () -> {
                    if (failure == null) {
                      context.admit(admitted);
                    } else {
                      context.refuse(Refusal.within(failure));
                    }
                  }));
    }
    return entry;
  }

  private boolean absorbRetransmission(TransactionKey key) {
    ServerTransaction known = shard.servers.get(key);
    if (known != null) {
      known.requestRetransmitted();
      return true;
    }
    Optional<Optional<SentResponse>> completed = shard.completedServers(key).get(key);
    completed.flatMap(response -> response).ifPresent(response -> response.retransmit(shard));
    return completed.isPresent();
  }

  private TransactionKey key(Object sender, ViaHop via, String method) {
    return new TransactionKey(sender, message.callId(), message.sequence(), via.branch(), method);
  }
}
