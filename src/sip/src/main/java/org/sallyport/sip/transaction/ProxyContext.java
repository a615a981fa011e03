package org.sallyport.sip.transaction;

import java.text.ParseException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.SigcompPolicy;

/** A server transaction (RFC 3261 17.2, RFC 6026), and the branches that it was proxied to. */
public final class ProxyContext implements RequestContext {
  /** For the servlet to answer or forward. Once forwarded, the branches' timers rule. */
  private static final Duration SERVLET_LIMIT = Duration.ofSeconds(30);

  private final TransactionShard shard;
  private final TransactionKey key;
  private final SipMessage request;
  private final List<String> vias;
  private final Flow arrival;
  private final boolean compress;
  private final PeerChannel channel;
  private final RetransmissionTimer repeater;
  private final TransactionTimer deadline;
  private final List<Object> kept = new ArrayList<>(2);
  private final List<ClientTransaction> branches = new ArrayList<>(1);
  private PeerChannel responseChannel;
  private @Nullable PeerChannel onward;
  private TransactionUser.@Nullable Call call;
  private @Nullable SipMessage lastResponse;
  private IntConsumer onEnd = status -> {};
  private @Nullable SipMessage held;
  private boolean holding;
  private int finalStatus;
  private boolean finished;
  private boolean forwarded;
  private boolean crashed;
  private boolean cancelled;

  ProxyContext(
      TransactionShard shard,
      TransactionKey key,
      SipMessage request,
      ViaHop topVia,
      Flow arrival,
      PeerChannel channel) {
    this.shard = shard;
    this.key = key;
    this.request = request;
    this.arrival = arrival;
    this.channel = channel;
    responseChannel = channel;
    compress = SigcompPolicy.isAskedBy(topVia.parameters()); // RFC 3486 5

    List<String> all = new ArrayList<>(request.entries("Via"));
    all.set(0, topVia.seenFrom(arrival.remote()).toString());
    vias = List.copyOf(all);
    repeater = new RetransmissionTimer(shard);
    deadline = new TransactionTimer(shard);
  }

  /** Answers and keeps nothing, so that a flood takes no memory (RFC 3261 8.2.7). */
  void turnAway(Refusal refusal) {
    if (!isAck()) {
      SentResponse.send(
          shard,
          channel,
          Responses.stateless(request, key.hashCode(), refusal).via(vias),
          compress);
    }
  }

  /** Admission has let it in, and is to be told its final status. */
  void enter(IntConsumer admitted) {
    if (finished) {
      admitted.accept(finalStatus);
      return;
    }
    onEnd = admitted;
    try {
      if (!request.isVersion2()) {
        fail(new Refusal(SipReason.UNSUPPORTED_VERSION, "The request is not SIP/2.0."));
        return;
      }
      TransactionUser.Call opened = shard.application.open(this);
      call = opened;
      if (isInvite()) {
        respond(Responses.to(request, 100, List.of()));
      }
      opened.start();
    } catch (ParseException e) {
      fail(
          new Refusal(
              SipReason.MALFORMED_MESSAGE, "The request is malformed: " + e.getMessage() + "."));
    } catch (RuntimeException e) {
      crashed(e);
    }
  }

  /** This is a CANCEL, for that INVITE (RFC 3261 16.10). */
  void cancel(@Nullable ProxyContext invite) {
    begin();
    if (invite == null) {
      fail(
          new Refusal(
              SipReason.UNKNOWN_TRANSACTION, "The CANCEL matches no INVITE of its sender."));
      return;
    }
    respond(Responses.to(request, 200, List.of()));
    invite.cancelled = true;
    if (invite.forwarded) {
      invite.cancelBranches(request.select("Reason"));
    } else {
      invite.respond(Responses.to(invite.request, 487, List.of()));
    }
  }

  /** From here on it is a transaction, and its repeats come to it. */
  void begin() {
    channel.begin();
    if (!isAck()) {
      shard.servers.put(key, this);
    }
    deadline.set(
        SERVLET_LIMIT,
        () -> {
          if (!forwarded) {
            fail(
                new Refusal(
                    SipReason.INTERNAL_ERROR,
                    "The request was neither answered nor forwarded in time."));
          }
        });
  }

  void repeated() {
    // The callee repeats a 2xx to an INVITE itself, until its ACK comes.
    if (!isInvite() || finalStatus / 100 != 2) {
      resend();
    }
  }

  /** True for the ACK of a failure, which ends here. That of a 2xx goes on. */
  boolean absorbAck() {
    repeater.stop();
    return finalStatus >= 300;
  }

  /** Sends a response, made here or by the servlet, or proxied. */
  public void respond(SipMessage response) {
    int status = response.status();
    if (finished && (crashed || !isInvite() || status / 100 != 2)) {
      return;
    }
    if (holding) {
      held = response;
      return;
    }
    lastResponse = response.via(vias);
    resend();
    if (status >= 200 && !finished) {
      finalStatus = status;
      if (isInvite() && status >= 300 && arrival.transport() == Transport.UDP) {
        repeater.start(channel.t1(), this::resend);
      }
      finish();
    }
  }

  private void resend() {
    if (lastResponse != null) {
      SentResponse.send(shard, responseChannel, lastResponse, compress);
    }
  }

  private void finish() {
    finished = true;
    channel.end();
    onEnd.accept(finalStatus);
    if (isInvite()) {
      cancelBranches(List.of()); // RFC 3261 16.7 step 10
      deadline.set(
          RetransmissionTimer.LINGER,
          () -> {
            repeater.stop();
            shard.servers.remove(key, this);
          });
    } else {
      deadline.clear();
      if (shard.servers.remove(key, this) && !shard.isDirect(arrival)) {
        Optional<SentResponse> reply =
            Optional.ofNullable(lastResponse)
                .map(last -> new SentResponse(responseChannel, last, compress));
        shard.answered.put(
            key, reply, key.size() + reply.map(SentResponse::size).orElse(0), System.nanoTime());
      }
    }
    shard.post(this::releaseIfDone);
  }

  /** The session goes at once: repeats are answered from here, at a fraction of its memory. */
  private void releaseIfDone() {
    if (call != null && finished && branches.stream().allMatch(ClientTransaction::isFinished)) {
      call.release();
      branches.clear();
      call = isInvite() ? call : null;
    }
  }

  /** Sends the request of one branch that the proxy has made. */
  public void branch(SipMessage proxied, TransactionUser.Branch upwards) {
    TransactionUser.Branch watched =
        response -> {
          upwards.respond(response);
          if (response.status() >= 600) {
            cancelBranches(List.of()); // RFC 3261 16.7 step 5
          }
          if (response.status() >= 200) {
            shard.post(this::branchEnded);
          }
        };
    ClientTransaction client =
        new ClientTransaction(shard, proxied, vias, watched, this::relayLate);
    branches.add(client);
    client.start(onward);
    if (isAck()) {
      finish();
    }
  }

  private void cancelBranches(List<HeaderField> reasons) {
    shard.post(() -> branches.forEach(branch -> branch.cancel(reasons)));
  }

  private void branchEnded() {
    if (!finished
        && !holding
        && forwarded
        && branches.stream().allMatch(ClientTransaction::isFinished)) {
      fail(new Refusal(SipReason.INTERNAL_ERROR, "The response could not be passed on."));
    }
    releaseIfDone();
  }

  private void relayLate(SipMessage response) throws ParseException {
    if (call != null) {
      respond(call.review(response));
    }
  }

  /** For what the servlet did not catch. Nothing of a half-changed message may go on. */
  public void crashed(Throwable fault) {
    TransactionShard.fault(fault);
    crashed = true;
    fail(
        new Refusal(
            SipReason.INTERNAL_ERROR,
            "The request could not be handled. The server's log says where."));
  }

  private void fail(Refusal refusal) {
    if (!finished) {
      shard.tell(channel.peer(), refusal);
      refuse(refusal);
    }
  }

  @Override
  public void refuse(Refusal refusal) {
    holding = false;
    if (refusal.reason().status() != 0 && !isAck()) {
      respond(Responses.to(request, refusal));
    } else if (!finished) {
      finish();
    }
  }

  @Override
  public void forward() {
    fork(List.of());
  }

  @Override
  public void forward(PeerChannel onward) {
    this.onward = onward;
    forward();
  }

  @Override
  public void fork(List<Target> targets) {
    if (request
        .first("Max-Forwards")
        .filter(hops -> !hops.isEmpty() && hops.replace("0", "").isEmpty())
        .isPresent()) {
      fail(new Refusal(SipReason.TOO_MANY_HOPS, "Max-Forwards is zero."));
      return;
    }
    forwarded = true;
    Objects.requireNonNull(call).proxy(targets);
  }

  @Override
  public void expectResponse(Duration within, BooleanSupplier isExcused) {
    branches.forEach(branch -> branch.expectResponse(within, isExcused));
  }

  @Override
  public boolean hasHeardBack() {
    return branches.stream().anyMatch(ClientTransaction::hasHeardBack);
  }

  @Override
  public void startOver() {
    // The failure still takes its way through Restcomm, which ends its transactions by that.
    holding = true;
    resume(this::reopen);
  }

  private void reopen() {
    holding = false;
    forwarded = false;
    branches.forEach(ClientTransaction::abandon);
    branches.clear();
    if (cancelled) {
      respond(Responses.to(request, 487, List.of()));
      return;
    }
    Objects.requireNonNull(call).release();
    try {
      call = shard.application.open(this);
    } catch (ParseException e) {
      throw new IllegalStateException("the request was read before", e);
    }
    call.start();
  }

  @Override
  public void resume(Runnable work) {
    shard.post(
        () -> {
          try {
            if (!finished) {
              work.run();
            }
          } catch (RuntimeException e) {
            crashed(e);
          }
        });
  }

  @Override
  public void answerBy(PeerChannel other) {
    responseChannel = other;
  }

  @Override
  public void hold() {
    holding = true;
  }

  @Override
  public boolean isHolding() {
    return holding;
  }

  @Override
  public void release() {
    holding = false;
    respond(Objects.requireNonNull(held));
  }

  @Override
  public void keep(Object value) {
    kept.add(0, value);
  }

  @Override
  public <T> Optional<T> kept(Class<T> type) {
    for (Object value : kept) {
      if (type.isInstance(value)) {
        return Optional.of(type.cast(value));
      }
    }
    return Optional.empty();
  }

  @Override
  public SipMessage request() {
    return request;
  }

  @Override
  public List<String> vias() {
    return vias;
  }

  @Override
  public Flow arrival() {
    return arrival;
  }

  @Override
  public PeerChannel channel() {
    return channel;
  }

  private boolean isInvite() {
    return key.method().equals("INVITE");
  }

  private boolean isAck() {
    return key.method().equals("ACK");
  }
}
