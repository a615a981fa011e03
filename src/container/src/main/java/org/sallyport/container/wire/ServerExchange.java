package org.sallyport.container.wire;

import java.text.ParseException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.container.Compression;
import org.sallyport.container.Exchange;
import org.sallyport.container.Leg;
import org.sallyport.container.Link;
import org.sallyport.container.WireReason;
import org.sallyport.container.message.Envelope;
import org.sallyport.container.message.Field;
import org.sallyport.container.message.ViaHop;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;

/** A server transaction (RFC 3261 17.2, RFC 6026), and the branches that it was proxied to. */
public final class ServerExchange implements Exchange {
  /** For the servlet to answer or forward. Once forwarded, the branches' timers rule. */
  private static final Duration SERVLET_LIMIT = Duration.ofSeconds(30);

  private final Lane lane;
  private final TransactionKey key;
  private final Envelope request;
  private final List<String> vias;
  private final Link arrival;
  private final boolean compress;
  private final Leg leg;
  private final Repeater repeater;
  private final Deadline deadline;
  private final List<Object> kept = new ArrayList<>(2);
  private final List<ClientExchange> branches = new ArrayList<>(1);
  private Leg answerLeg;
  private @Nullable Leg onward;
  private Application.@Nullable Call call;
  private @Nullable Envelope lastResponse;
  private IntConsumer onEnd = status -> {};
  private @Nullable Envelope held;
  private boolean holding;
  private int finalStatus;
  private boolean finished;
  private boolean forwarded;
  private boolean crashed;
  private boolean cancelled;

  ServerExchange(
      Lane lane, TransactionKey key, Envelope request, ViaHop topVia, Link arrival, Leg leg) {
    this.lane = lane;
    this.key = key;
    this.request = request;
    this.arrival = arrival;
    this.leg = leg;
    answerLeg = leg;
    compress = Compression.isAskedBy(topVia.parameters()); // RFC 3486 5

    List<String> all = new ArrayList<>(request.entries("Via"));
    all.set(0, topVia.seenFrom(arrival.remote()).toString());
    vias = List.copyOf(all);
    repeater = new Repeater(lane);
    deadline = new Deadline(lane);
  }

  /** Answers and keeps nothing, so that a flood takes no memory (RFC 3261 8.2.7). */
  void turnAway(Refusal refusal) {
    if (!isAck()) {
      Reply.send(
          lane, leg, Answers.stateless(request, key.hashCode(), refusal).via(vias), compress);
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
        fail(new Refusal(WireReason.UNSUPPORTED_VERSION, "The request is not SIP/2.0."));
        return;
      }
      Application.Call opened = lane.application.open(this);
      call = opened;
      if (isInvite()) {
        respond(Answers.to(request, 100, List.of()));
      }
      opened.start();
    } catch (ParseException e) {
      fail(
          new Refusal(
              WireReason.MALFORMED_MESSAGE, "The request is malformed: " + e.getMessage() + "."));
    } catch (RuntimeException e) {
      crashed(e);
    }
  }

  /** This is a CANCEL, for that INVITE (RFC 3261 16.10). */
  void cancel(@Nullable ServerExchange invite) {
    begin();
    if (invite == null) {
      fail(
          new Refusal(
              WireReason.UNKNOWN_TRANSACTION, "The CANCEL matches no INVITE of its sender."));
      return;
    }
    respond(Answers.to(request, 200, List.of()));
    invite.cancelled = true;
    if (invite.forwarded) {
      invite.cancelBranches(request.select("Reason"));
    } else {
      invite.respond(Answers.to(invite.request, 487, List.of()));
    }
  }

  /** From here on it is a transaction, and its repeats come to it. */
  void begin() {
    leg.begin();
    if (!isAck()) {
      lane.servers.put(key, this);
    }
    deadline.set(
        SERVLET_LIMIT,
        () -> {
          if (!forwarded) {
            fail(
                new Refusal(
                    WireReason.INTERNAL_ERROR,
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
  public void respond(Envelope response) {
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
        repeater.start(leg.t1(), this::resend);
      }
      finish();
    }
  }

  private void resend() {
    if (lastResponse != null) {
      Reply.send(lane, answerLeg, lastResponse, compress);
    }
  }

  private void finish() {
    finished = true;
    leg.end();
    onEnd.accept(finalStatus);
    if (isInvite()) {
      cancelBranches(List.of()); // RFC 3261 16.7 step 10
      deadline.set(
          Repeater.LINGER,
          () -> {
            repeater.stop();
            lane.servers.remove(key, this);
          });
    } else {
      deadline.clear();
      if (lane.servers.remove(key, this) && !lane.isDirect(arrival)) {
        Optional<Reply> reply =
            Optional.ofNullable(lastResponse).map(last -> new Reply(answerLeg, last, compress));
        lane.answered.put(
            key, reply, key.size() + reply.map(Reply::size).orElse(0), System.nanoTime());
      }
    }
    lane.post(this::releaseIfDone);
  }

  /** The session goes at once: repeats are answered from here, at a fraction of its memory. */
  private void releaseIfDone() {
    if (call != null && finished && branches.stream().allMatch(ClientExchange::isFinished)) {
      call.release();
      branches.clear();
      call = isInvite() ? call : null;
    }
  }

  /** Sends the request of one branch that the proxy has made. */
  public void branch(Envelope proxied, Application.Branch upwards) {
    Application.Branch watched =
        response -> {
          upwards.respond(response);
          if (response.status() >= 600) {
            cancelBranches(List.of()); // RFC 3261 16.7 step 5
          }
          if (response.status() >= 200) {
            lane.post(this::branchEnded);
          }
        };
    ClientExchange client = new ClientExchange(lane, proxied, vias, watched, this::relayLate);
    branches.add(client);
    client.start(onward);
    if (isAck()) {
      finish();
    }
  }

  private void cancelBranches(List<Field> reasons) {
    lane.post(() -> branches.forEach(branch -> branch.cancel(reasons)));
  }

  private void branchEnded() {
    if (!finished
        && !holding
        && forwarded
        && branches.stream().allMatch(ClientExchange::isFinished)) {
      fail(new Refusal(WireReason.INTERNAL_ERROR, "The response could not be passed on."));
    }
    releaseIfDone();
  }

  private void relayLate(Envelope response) throws ParseException {
    if (call != null) {
      respond(call.review(response));
    }
  }

  /** For what the servlet did not catch. Nothing of a half-changed message may go on. */
  public void crashed(Throwable fault) {
    Lane.fault(fault);
    crashed = true;
    fail(
        new Refusal(
            WireReason.INTERNAL_ERROR,
            "The request could not be handled. The server's log says where."));
  }

  private void fail(Refusal refusal) {
    if (!finished) {
      lane.tell(leg.party(), refusal);
      refuse(refusal);
    }
  }

  @Override
  public void refuse(Refusal refusal) {
    holding = false;
    if (refusal.reason().status() != 0 && !isAck()) {
      respond(Answers.to(request, refusal));
    } else if (!finished) {
      finish();
    }
  }

  @Override
  public void forward() {
    fork(List.of());
  }

  @Override
  public void forward(Leg onward) {
    this.onward = onward;
    forward();
  }

  @Override
  public void fork(List<Target> targets) {
    if (request
        .first("Max-Forwards")
        .filter(hops -> !hops.isEmpty() && hops.replace("0", "").isEmpty())
        .isPresent()) {
      fail(new Refusal(WireReason.TOO_MANY_HOPS, "Max-Forwards is zero."));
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
    return branches.stream().anyMatch(ClientExchange::hasHeardBack);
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
    branches.forEach(ClientExchange::abandon);
    branches.clear();
    if (cancelled) {
      respond(Answers.to(request, 487, List.of()));
      return;
    }
    Objects.requireNonNull(call).release();
    try {
      call = lane.application.open(this);
    } catch (ParseException e) {
      throw new IllegalStateException("the request was read before", e);
    }
    call.start();
  }

  @Override
  public void resume(Runnable work) {
    lane.post(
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
  public void answerBy(Leg other) {
    answerLeg = other;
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
  public Envelope request() {
    return request;
  }

  @Override
  public List<String> vias() {
    return vias;
  }

  @Override
  public Link arrival() {
    return arrival;
  }

  @Override
  public Leg leg() {
    return leg;
  }

  private boolean isInvite() {
    return key.method().equals("INVITE");
  }

  private boolean isAck() {
    return key.method().equals("ACK");
  }
}
