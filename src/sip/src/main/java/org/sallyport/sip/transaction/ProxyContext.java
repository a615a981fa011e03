package org.sallyport.sip.transaction;

import java.lang.annotation.Target;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.fsm.NamedState;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.MessageSyntax;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transport.PeerChannel;

/**
 * A proxy's response context (RFC 3261 16): one server transaction, and the branches made of it.
 */
public final class ProxyContext implements RequestContext {
  /** For the servlet to answer or forward. Once it has forwarded, the branches' timers rule. */
  private static final Duration SERVLET_LIMIT = Duration.ofSeconds(30);

  /** Behind one that is held. Past this, provisional responses are dropped. */
  static final int MAX_WAITING_RESPONSES = 32;

  private static final int DEFAULT_MAX_FORWARDS = 70;

  private enum Stage implements NamedState<Stage> {
    /** It waits for overload control, or the servlet has it. */
    RECEIVED,
    FORWARDED,
    /** The branches' outcome is dropped, and the servlet will see the request again. */
    RESTARTING,
    /** The servlet has thrown, so nothing more of it may leave. */
    CRASHED;

    @Override
    public boolean mayBecome(Stage next) {
      return switch (this) {
        case RECEIVED -> next == FORWARDED || next == CRASHED;
        case FORWARDED -> next == RESTARTING || next == CRASHED;
        case RESTARTING -> next == RECEIVED || next == CRASHED;
        case CRASHED -> false;
      };
    }
  }

  private final TransactionShard shard;
  private final ServerTransaction server;
  private final TransactionTimer servletTimer;
  private final List<Object> kept = new ArrayList<>(2);
  private final List<Branch> branches = new ArrayList<>(1);
  private final Deque<EditableMessage> waiting = new ArrayDeque<>(1);
  private final EditableMessage request;
  private Stage stage = Stage.RECEIVED;
  private @Nullable PeerChannel onward;
  private @Nullable SipUri nextHop;
  private TransactionUser.@Nullable Invocation invocation;
  private IntConsumer onEnd = status -> {};
  private int finalStatus;
  private Consumer<Optional<SipMessage>> onFinalResponse = response -> {};
  private @Nullable List<HeaderField> cancelReasons;

  ProxyContext(TransactionShard shard, ServerTransaction server) {
    this.shard = shard;
    this.server = server;
    servletTimer = new TransactionTimer(shard);
    request = new EditableMessage(this, server.request().withVias(server.vias()));
  }

  /** Starts the transaction. The servlet does not see the request before {@link #admit}. */
  void start() {
    server.start(
        new ServerTransaction.Listener() {
          @Override
          public void cancelled(List<HeaderField> reasons) {
            cancel(reasons);
          }

          @Override
          public void ended(int status) {
            end(status);
          }
        });
    servletTimer.set(
        SERVLET_LIMIT,
        () -> {
          if (stage != Stage.FORWARDED) {
            fail(
                new Refusal(
                    SipReason.INTERNAL_ERROR,
                    "The request was neither answered nor forwarded in time."));
          }
        });
  }

  /** Overload control has let it in, and is to be told its final status. */
  void admit(IntConsumer admitted) {
    if (!server.isPending()) {
      admitted.accept(finalStatus);
      return;
    }
    onEnd = admitted;
    try {
      MessageSyntax.checkRequest(server.request());
      if (server.isInvite()) {
        server.respond(Responses.to(server.request(), 100, List.of()));
      }
      invokeServlet();
    } catch (Refusal malformed) {
      fail(malformed);
    } catch (RuntimeException e) {
      crashed(e);
    }
  }

  private void invokeServlet() {
    invocation = shard.user.open(this);
    invocation.start();
  }

  /** The request, as the servlet has changed it so far. */
  public EditableMessage request() {
    return request;
  }

  /** A response of our own, for the servlet to complete. */
  public EditableMessage newResponse(int status) {
    return new EditableMessage(this, Responses.to(server.request(), status, List.of()));
  }

  /** Sends a response that the servlet has made or seen, once no earlier one is held. */
  public void respond(EditableMessage response) {
    if (stage == Stage.RESTARTING || stage == Stage.CRASHED) {
      return;
    }
    // The last place is kept for the first final response, after which a 2xx is a retransmission.
    int room = MAX_WAITING_RESPONSES - (response.get().status() < 200 ? 1 : 0);
    if (waiting.size() >= room) {
      shard.report(
          server.channel().peer(),
          new Refusal(SipReason.OVERLOAD, "Too many responses wait behind one that is held."));
      return;
    }
    waiting.add(response);
    sendReleased();
  }

  void sendReleased() {
    while (!waiting.isEmpty() && !waiting.element().isHeld()) {
      EditableMessage next = waiting.remove();
      if (!next.isDiscarded()) {
        server.respond(next.get());
      }
    }
  }

  /** RFC 3261 16.10. */
  private void cancel(List<HeaderField> reasons) {
    cancelReasons = reasons;
    if (stage == Stage.RECEIVED) {
      terminateRequest();
    } else {
      cancelBranches(reasons);
    }
  }

  private void terminateRequest() {
    waiting.clear();
    server.respond(Responses.to(server.request(), 487, List.of()));
  }

  private void end(int status) {
    finalStatus = status;
    servletTimer.clear();
    onEnd.accept(status);
    onFinalResponse.accept(server.finalResponse());
    if (server.isInvite()) {
      cancelBranches(List.of()); // RFC 3261 16.7 step 10
    }
    shard.post(this::releaseIfDone);
  }

  /**
   * The session goes at once: the transaction answers retransmissions, at a fraction of its memory.
   */
  private void releaseIfDone() {
    if (invocation != null && !server.isPending() && branchesHaveEnded()) {
      invocation.release();
      branches.clear();
      invocation = server.isInvite() ? invocation : null;
    }
  }

  /** Sends the request to one target (RFC 3261 16.6). Its responses go to {@code upwards}. */
  public void branch(Target target, Consumer<EditableMessage> upwards) {
    EditableMessage copy = new EditableMessage(this, request.get().withRequestUri(target.uri()));
    for (int i = target.routes().size() - 1; i >= 0; i--) {
      copy.prependHeader("Route", target.routes().get(i));
    }
    copy.setHeader(new HeaderField("Max-Forwards", Integer.toString(maxForwards() - 1)));
    ClientTransaction.Listener listener =
        response -> {
          if (target.otherFlow().isPresent() && mayTryOtherFlow(response)) {
            branch(target.otherFlow().get(), upwards);
            return;
          }
          upwards.accept(relayed(response));
          if (response.status() >= 600) {
            cancelBranches(List.of()); // RFC 3261 16.7 step 5
          }
          if (response.status() >= 200) {
            shard.post(this::branchEnded);
          }
        };
    Branch branch = new Branch(shard, copy.get(), server.vias(), listener, this::relayLate);
    branches.add(branch);
    if (onward != null) {
      branch.startOn(onward);
    } else {
      branch.startTowards(Optional.ofNullable(nextHop).or(() -> Branch.nextHop(copy.get())));
    }
  }

  /** RFC 5626 7. A P-CSCF may also answer 480 for a flow that it no longer has. */
  private boolean mayTryOtherFlow(SipMessage response) {
    int status = response.status();
    return (status == 408 || status == 430 || status == 480)
        && server.isPending()
        && branches.stream().noneMatch(Branch::isCancelled);
  }

  private EditableMessage relayed(SipMessage response) throws Refusal {
    MessageSyntax.checkResponse(response);
    return new EditableMessage(this, Responses.relayed(server.request(), response));
  }

  private int maxForwards() {
    return server
        .request()
        .first("Max-Forwards")
        .map(Integer::parseInt)
        .orElse(DEFAULT_MAX_FORWARDS);
  }

  @Override
  public void cancelBranches(List<HeaderField> reasons) {
    shard.post(() -> branches.forEach(branch -> branch.cancel(reasons)));
  }

  private boolean branchesHaveEnded() {
    for (Branch branch : branches) {
      if (branch.isPending()) {
        return false;
      }
    }
    return true;
  }

  private void branchEnded() {
    if (stage == Stage.FORWARDED && waiting.isEmpty() && branchesHaveEnded()) {
      fail(new Refusal(SipReason.INTERNAL_ERROR, "The response could not be passed on."));
    }
    releaseIfDone();
  }

  private void relayLate(SipMessage response) throws Refusal {
    if (invocation != null) {
      EditableMessage late = relayed(response);
      invocation.review(late);
      respond(late);
    }
  }

  /** For what the servlet did not catch. Nothing of a half-changed message may go on. */
  public void crashed(Throwable fault) {
    shard.logFault(fault);
    stage = stage.moveTo(Stage.CRASHED);
    waiting.clear();
    fail(
        new Refusal(
            SipReason.INTERNAL_ERROR,
            "The request could not be handled. The server's log says where."));
  }

  private void fail(Refusal refusal) {
    if (server.isPending()) {
      shard.report(server.channel().peer(), refusal);
      refuse(refusal);
    }
  }

  @Override
  public void refuse(Refusal refusal) {
    waiting.clear();
    server.refuse(refusal);
  }

  @Override
  public void forward() {
    fork(List.of(new Target(request.get().requestUri(), List.of())));
  }

  @Override
  public void forward(PeerChannel channel) {
    onward = channel;
    forward();
  }

  @Override
  public void forward(SipUri uri) {
    nextHop = uri;
    forward();
  }

  @Override
  public void fork(List<Target> targets) {
    if (maxForwards() == 0) {
      fail(new Refusal(SipReason.TOO_MANY_HOPS, "Max-Forwards is zero."));
      return;
    }
    stage = stage.moveTo(Stage.FORWARDED);
    if (server.isAck()) {
      // The ACK of a 2xx has no transaction, and so one target and no response.
      branch(new Target(request.get().requestUri(), List.of()), none -> {});
      server.endWithoutResponse();
    } else {
      Objects.requireNonNull(invocation).proxy(targets);
    }
  }

  @Override
  public void expectResponse(Duration within, BooleanSupplier isExcused) {
    branches.forEach(branch -> branch.expectResponse(within, isExcused));
  }

  @Override
  public void whenEnded(Consumer<Optional<SipMessage>> listener) {
    onFinalResponse = onFinalResponse.andThen(listener);
  }

  @Override
  public Optional<List<HeaderField>> cancellation() {
    return Optional.ofNullable(cancelReasons);
  }

  @Override
  public boolean hasPeerResponded() {
    return branches.stream().anyMatch(Branch::hasPeerResponded);
  }

  @Override
  public void startOver() {
    // The failure still takes its way through Restcomm, which ends its transactions by that.
    stage = stage.moveTo(Stage.RESTARTING);
    resume(this::restart);
  }

  private void restart() {
    stage = stage.moveTo(Stage.RECEIVED);
    branches.forEach(Branch::abandon);
    branches.clear();
    if (cancelReasons != null) {
      terminateRequest();
      return;
    }
    Objects.requireNonNull(invocation).release();
    request.replace(server.request().withVias(server.vias()));
    invokeServlet();
  }

  @Override
  public void resume(Runnable work) {
    shard.post(
        () -> {
          try {
            if (server.isPending() || !waiting.isEmpty()) {
              work.run();
            }
          } catch (RuntimeException e) {
            crashed(e);
          }
        });
  }

  @Override
  public void respondBy(PeerChannel other) {
    server.respondBy(other);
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
  public Flow arrival() {
    return server.arrival();
  }

  @Override
  public PeerChannel channel() {
    return server.channel();
  }
}
