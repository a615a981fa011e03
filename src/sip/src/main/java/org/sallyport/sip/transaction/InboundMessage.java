package org.sallyport.sip.transaction;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.MessageLimits;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sip.overload.OverloadControl;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportLayer;

/**
 * Takes one received message through the gate, to its transaction or to a new one.
 *
 * @param since when it came, by {@link System#nanoTime}
 */
record InboundMessage(
    TransactionShard shard,
    SipMessage message,
    Flow arrival,
    OverloadControl.Priority priority,
    long since) {
  static final CompletionStage<?> DECIDED = CompletableFuture.completedFuture(true);

  boolean isStranger() {
    return priority == OverloadControl.Priority.UNAUTHENTICATED;
  }

  /** Answers without the gate, a transaction or the lane's thread. */
  void turnAway(Refusal refusal, TransportLayer sockets) {
    message
        .topVia()
        .ifPresent(
            via -> {
              List<String> vias = new ArrayList<>(message.entries("Via"));
              vias.set(0, via.seenFrom(arrival.remote()).toString());
              SipMessage answer =
                  Responses.stateless(
                      message, key(arrival, via, message.method()).hashCode(), refusal);
              sockets.send(arrival, answer.via(vias).octets(), false, () -> {});
            });
  }

  /** The result completes once the message no longer waits for admission. */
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
      shard.tell(arrival.remote().getAddress(), refusal);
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
          .asked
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
    // A REGISTER changes what its SA means, so a repeat is known by its ports, before the gate.
    boolean register = method.equals("REGISTER");
    if (register && repeats(key(arrival, via, method))) {
      return DECIDED;
    }
    PeerChannel channel = shard.policy.admit(message, arrival);
    TransactionKey key = key(register ? arrival : channel.peer(), via, method);
    if (repeats(key)) {
      return DECIDED;
    }
    ProxyContext invite = shard.servers.get(key(channel.peer(), via, "INVITE"));
    if (method.equals("ACK") && invite != null && invite.absorbAck()) {
      return DECIDED;
    }
    ProxyContext context = new ProxyContext(shard, key, message, via, arrival, channel);
    try {
      MessageLimits.check(message);
    } catch (Refusal tooLarge) {
      context.turnAway(tooLarge);
      throw tooLarge;
    }
    if (method.equals("CANCEL")) {
      context.cancel(invite);
      return DECIDED;
    }
    return new Entrance(shard, context)
        .ask(method.equals("ACK") ? OverloadControl.OPEN : shard.overload, isBehind);
  }

  private boolean repeats(TransactionKey key) {
    ProxyContext known = shard.servers.get(key);
    if (known != null) {
      known.repeated();
      return true;
    }
    Optional<Optional<SentResponse>> answered = shard.answered.get(key);
    answered.flatMap(reply -> reply).ifPresent(reply -> reply.repeat(shard));
    return answered.isPresent();
  }

  private TransactionKey key(Object sender, ViaHop via, String method) {
    return new TransactionKey(sender, message.callId(), message.sequence(), via.branch(), method);
  }
}
