package org.sallyport.sip.transaction;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.SigcompPolicy;

/**
 * A server transaction (RFC 3261 17.2; RFC 6026): it sends the responses, and absorbs
 * retransmissions.
 */
final class ServerTransaction {
  private final TransactionShard shard;
  private final TransactionKey key;
  private final SipMessage request;
  private final List<HeaderField> vias;
  private final Flow arrival;
  private final PeerChannel channel;
  private final boolean compress;
  private final RetransmissionTimer timerG;
  private ServerState state = ServerState.TRYING;
  private PeerChannel responseChannel;
  private @Nullable Listener listener;
  private @Nullable SipMessage lastResponse;
  private int finalStatus;

  /** What a transaction tells the proxy above it. */
  interface Listener {
    /** A matching CANCEL has come, with these Reason lines. */
    void cancelled(List<HeaderField> reasons);

    /**
     * @param status that of the final response, or zero if the request got none
     */
    void ended(int status);
  }

  /** Nothing is kept of it until {@link #start}. */
  ServerTransaction(
      TransactionShard shard,
      TransactionKey key,
      SipMessage request,
      Flow arrival,
      PeerChannel channel) {
    this.shard = shard;
    this.key = key;
    this.request = request;
    this.arrival = arrival;
    this.channel = channel;
    responseChannel = channel;
    compress = SigcompPolicy.isAskedBy(request.topVia().orElseThrow().parameters()); // RFC 3486 5
    vias = stampedVias(request, arrival);
    timerG = new RetransmissionTimer(shard);
  }

  /** The request's Via entries, a line each, with what we saw of the sender in the first. */
  static List<HeaderField> stampedVias(SipMessage request, Flow arrival) {
    List<HeaderField> vias = new ArrayList<>();
    for (HeaderField line : request.select("Via")) {
      if (line.entries().equals(List.of(line.value()))) {
        vias.add(line);
      } else {
        line.entries().forEach(entry -> vias.add(new HeaderField("Via", entry)));
      }
    }
    vias.set(0, HeaderField.of(request.topVia().orElseThrow().seenFrom(arrival.remote())));
    return List.copyOf(vias);
  }

  /** Answers and keeps nothing, so that a flood takes no memory (RFC 3261 8.2.7). */
  void refuseStatelessly(Refusal refusal) {
    if (!isAck()) {
      SentResponse.send(
          shard,
          channel,
          Responses.stateless(request, key.hashCode(), refusal).withVias(vias),
          compress);
    }
  }

  /** From here on its retransmissions come to it. An ACK is no transaction, and has none. */
  void start(@Nullable Listener above) {
    listener = above;
    channel.begin();
    if (!isAck()) {
      shard.servers.put(key, this);
    }
    // The end of an INVITE is confirmed by its ACK, and that of a REGISTER by the phone's next
    // step.
    if (isOnUdp() && !isAck() && !isInvite() && !key.method().equals("REGISTER")) {
      channel.expectRetransmissions();
    }
  }

  void respond(SipMessage response) {
    int status = response.status();
    boolean accepts = isInvite() && status / 100 == 2;
    if (!state.isPending()) {
      if (accepts) {
        SentResponse.send(
            shard, responseChannel, response.withVias(vias), compress); // RFC 3261 16.7 step 5
      }
      return;
    }
    lastResponse = response.withVias(vias);
    resend();
    if (status < 200) {
      state = state.moveTo(ServerState.PROCEEDING);
      return;
    }
    finalStatus = status;
    if (awaitsAck()) {
      timerG.start(channel.t1(), this::resend);
      channel.begin();
    }
    end(accepts ? ServerState.ACCEPTED : ServerState.COMPLETED);
  }

  /**
   * Answers with the refusal. An ACK, or a request whose reason has no status, is dropped instead.
   */
  void refuse(Refusal refusal) {
    if (refusal.reason().status() != 0 && !isAck()) {
      respond(Responses.to(request, refusal));
    } else {
      endWithoutResponse();
    }
  }

  void endWithoutResponse() {
    if (state.isPending()) {
      end(ServerState.COMPLETED);
    }
  }

  void requestRetransmitted() {
    // The callee retransmits a 2xx to an INVITE itself, until its ACK comes.
    if (state != ServerState.ACCEPTED) {
      resend();
    }
  }

  /** True for the ACK of a failure, which ends here. That of a 2xx goes on. */
  boolean absorbAck() {
    if (finalStatus < 300) {
      return false;
    }
    stopWaitingForAck();
    state = state.moveTo(ServerState.CONFIRMED);
    return true;
  }

  void cancel(List<HeaderField> reasons) {
    Objects.requireNonNull(listener).cancelled(reasons);
  }

  /** Sends the responses from now on by another channel. */
  void respondBy(PeerChannel other) {
    responseChannel = other;
  }

  private void resend() {
    if (lastResponse != null) {
      SentResponse.send(shard, responseChannel, lastResponse, compress);
    }
  }

  private void end(ServerState next) {
    state = state.moveTo(next);
    channel.end();
    if (isInvite()) {
      shard.after(RetransmissionTimer.TIMEOUT, this::terminate); // Timers H and L
    } else {
      keepOnlyResponse(channel.transactionLifetime());
    }
    if (listener != null) {
      listener.ended(finalStatus);
    }
  }

  private void terminate() {
    stopWaitingForAck();
    if (state == ServerState.ACCEPTED) {
      lastResponse = null;
    }
    state = state.moveTo(ServerState.TERMINATED);
    keepOnlyResponse(channel.transactionLifetime().minus(RetransmissionTimer.TIMEOUT));
  }

  /** For the rest of the time in which the request can come again. */
  private void keepOnlyResponse(Duration time) {
    if (shard.servers.remove(key, this) && !time.isZero() && !shard.transport.isLoopback(arrival)) {
      Optional<SentResponse> sent =
          Optional.ofNullable(lastResponse)
              .map(last -> new SentResponse(responseChannel, last, compress));
      shard
          .completedServers(key)
          .put(key, sent, key.size() + sent.map(SentResponse::size).orElse(0), time, shard.now());
    }
  }

  /** An INVITE's failure is retransmitted on UDP, and holds its channel meanwhile. */
  private boolean awaitsAck() {
    return isInvite() && finalStatus >= 300 && isOnUdp();
  }

  private void stopWaitingForAck() {
    if (awaitsAck() && state == ServerState.COMPLETED) {
      timerG.stop();
      channel.end();
    }
  }

  private boolean isOnUdp() {
    return arrival.transport() == Transport.UDP;
  }

  boolean isPending() {
    return state.isPending();
  }

  Optional<SipMessage> finalResponse() {
    return Optional.ofNullable(lastResponse).filter(last -> finalStatus != 0);
  }

  /** As it arrived. */
  SipMessage request() {
    return request;
  }

  List<HeaderField> vias() {
    return vias;
  }

  Flow arrival() {
    return arrival;
  }

  PeerChannel channel() {
    return channel;
  }

  boolean isInvite() {
    return key.method().equals("INVITE");
  }

  boolean isAck() {
    return key.method().equals("ACK");
  }
}
