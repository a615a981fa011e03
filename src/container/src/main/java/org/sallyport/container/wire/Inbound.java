package org.sallyport.container.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.sallyport.container.Admission;
import org.sallyport.container.Leg;
import org.sallyport.container.Link;
import org.sallyport.container.WireReason;
import org.sallyport.container.message.Envelope;
import org.sallyport.container.message.Limits;
import org.sallyport.container.message.ViaHop;
import org.sallyport.container.net.Sockets;
import org.sallyport.core.reason.Refusal;

/**
 * Takes one received message through the gate, to its transaction or to a new one.
 *
 * @param since when it came, by {@link System#nanoTime}
 */
record Inbound(Lane lane, Envelope message, Link arrival, Admission.Rank rank, long since) {
  static final CompletionStage<?> DECIDED = CompletableFuture.completedFuture(true);

  boolean isStranger() {
    return rank == Admission.Rank.STRANGER;
  }

  /** Answers without the gate, a transaction or the lane's thread. */
  void turnAway(Refusal refusal, Sockets sockets) {
    message
        .topVia()
        .ifPresent(
            via -> {
              List<String> vias = new ArrayList<>(message.entries("Via"));
              vias.set(0, via.seenFrom(arrival.remote()).toString());
              Envelope answer =
                  Answers.stateless(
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
                          WireReason.MALFORMED_MESSAGE,
                          "The message has no Via that can be read."));
      if (message.isRequest()) {
        return request(via, isBehind);
      }
      response(via);
    } catch (Refusal refusal) {
      lane.tell(arrival.remote().getAddress(), refusal);
    }
    return DECIDED;
  }

  private void response(ViaHop via) throws Refusal {
    Limits.check(message);
    String key = ClientExchange.key(via.branch(), message.method());
    ClientExchange client = lane.clients.get(key);
    if (client != null) {
      client.received(message, arrival);
    } else {
      lane.asked
          .get(key)
          .orElseThrow(
              () ->
                  new Refusal(
                      WireReason.STRAY_RESPONSE,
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
    Leg leg = lane.gate.admit(message, arrival);
    TransactionKey key = key(register ? arrival : leg.party(), via, method);
    if (repeats(key)) {
      return DECIDED;
    }
    ServerExchange invite = lane.servers.get(key(leg.party(), via, "INVITE"));
    if (method.equals("ACK") && invite != null && invite.absorbAck()) {
      return DECIDED;
    }
    ServerExchange exchange = new ServerExchange(lane, key, message, via, arrival, leg);
    try {
      Limits.check(message);
    } catch (Refusal tooLarge) {
      exchange.turnAway(tooLarge);
      throw tooLarge;
    }
    if (method.equals("CANCEL")) {
      exchange.cancel(invite);
      return DECIDED;
    }
    return new Entrance(lane, exchange)
        .ask(method.equals("ACK") ? Admission.OPEN : lane.admission, isBehind);
  }

  private boolean repeats(TransactionKey key) {
    ServerExchange known = lane.servers.get(key);
    if (known != null) {
      known.repeated();
      return true;
    }
    Optional<Optional<Reply>> answered = lane.answered.get(key);
    answered.flatMap(reply -> reply).ifPresent(reply -> reply.repeat(lane));
    return answered.isPresent();
  }

  private TransactionKey key(Object sender, ViaHop via, String method) {
    return new TransactionKey(sender, message.callId(), message.sequence(), via.branch(), method);
  }
}
