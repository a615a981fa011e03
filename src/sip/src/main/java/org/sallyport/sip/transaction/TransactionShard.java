package org.sallyport.sip.transaction;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.overload.OverloadControl;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.SigcompPolicy;
import org.sallyport.sip.transport.TransportLayer;
import org.sallyport.sip.transport.TransportPolicy;

/** Transactions that only one thread touches. So the messages of a call keep their order. */
final class TransactionShard {
  private static final Logger LOG = System.getLogger(TransactionShard.class.getName());

  final TransportPolicy policy;
  final TransactionUser application;
  final Map<TransactionKey, ProxyContext> servers = new HashMap<>();
  final Map<String, ClientTransaction> clients = new HashMap<>();

  /** Timer J, for requests other than INVITE. */
  final CompletedTransactions<TransactionKey, Optional<SentResponse>> answered =
      new CompletedTransactions<>(RetransmissionTimer.LINGER);

  /** Timer K: repeats of the final response are no strays. */
  final CompletedTransactions<String, PeerChannel> asked =
      new CompletedTransactions<>(Duration.ofSeconds(5));

  volatile OverloadControl overload = OverloadControl.OPEN;
  volatile @Nullable MessageObserver tap;
  private final TransportLayer sockets;
  private final Journal journal;
  private final SipThreads threads;
  private final ScheduledExecutorService thread;
  private final PriorityQueues backlog = new PriorityQueues(System.nanoTime());
  private final UnauthenticatedQueue lobby;
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile boolean closed;

  TransactionShard(
      ScheduledExecutorService thread,
      SipThreads threads,
      TransportLayer sockets,
      UnauthenticatedQueue lobby,
      TransportPolicy policy,
      TransactionUser application,
      Journal journal) {
    this.sockets = sockets;
    this.lobby = lobby;
    this.policy = policy;
    this.application = application;
    this.journal = journal;
    this.thread = thread;
    this.threads = threads;
    post(this::sweep);
  }

  /** False if the lane is too far behind with messages of its rank. */
  boolean offer(SipMessage message, Flow arrival) {
    InboundMessage inbound =
        new InboundMessage(
            this, message, arrival, overload.priority(message, arrival), System.nanoTime());
    if (inbound.isStranger() && shed(inbound)) {
      return true;
    }
    if (!backlog.add(inbound)) {
      lobby.leave(inbound);
      return false;
    }
    if (waiting.getAndIncrement() == 0) {
      post(this::serve);
    }
    return true;
  }

  /** Whether the stranger has been turned away, for want of room. If not, it is in the lobby. */
  private boolean shed(InboundMessage stranger) {
    long now = stranger.since();
    if (!lobby.hasRoom(stranger, now)) {
      Optional<Refusal> refusal = overload.shed(stranger.message(), stranger.arrival());
      if (refusal.isPresent()) {
        stranger.turnAway(refusal.get(), sockets);
        return true;
      }
    }
    lobby.enter(stranger, now);
    return false;
  }

  /** One message at a time, so that timers and resumed work wait for no backlog. */
  private void serve() {
    InboundMessage next = Objects.requireNonNull(backlog.next());
    CompletionStage<?> decided = InboundMessage.DECIDED;
    try {
      show(next.message(), next.arrival(), false);
      decided = next.handle(backlog.standsBehind(next, System.nanoTime()));
    } finally {
      if (next.isStranger()) {
        decided.whenComplete((admitted, refusal) -> lobby.leave(next));
      }
      if (waiting.decrementAndGet() > 0) {
        post(this::serve);
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the thread.
  private void sweep() {
    answered.sweep(System.nanoTime());
    asked.sweep(System.nanoTime());
    after(Duration.ofSeconds(1), this::sweep);
  }

  void post(Runnable work) {
    thread.execute(guarded(work));
  }

  ScheduledFuture<?> after(Duration delay, Runnable work) {
    return thread.schedule(guarded(work), delay.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Sends on a link; a failure comes back on this lane. */
  void send(Flow flow, SipMessage message, boolean compress, Runnable onFailure) {
    show(message, flow, true);
    TransactionLayer neighbour = threads.across(flow);
    if (neighbour == null) {
      sockets.send(flow, message.octets(), compress, () -> post(onFailure));
    } else if (!neighbour.take(message, flow.reversed())) {
      post(onFailure);
    }
  }

  Optional<SigcompPolicy> compressionOn(Flow flow) {
    return sockets.compressionOn(flow);
  }

  /** Whether the far end is in this process, where nothing is lost or repeated. */
  boolean isDirect(Flow flow) {
    return threads.across(flow) != null;
  }

  /** A fault in the tap must not cost the message. */
  private void show(SipMessage message, Flow flow, boolean sent) {
    MessageObserver watching = tap;
    if (watching != null) {
      guarded(() -> watching.passed(message, flow, sent)).run();
    }
  }

  void tell(Object who, Refusal refusal) {
    Object known = who instanceof Flow flow ? flow.remote().getAddress() : who;
    journal.refused(
        known instanceof InetAddress address ? Addresses.text(address) : known.toString(), refusal);
  }

  /**
   * Logs a fault by its class and place alone: Restcomm's texts quote whole messages, keys and all.
   */
  static void fault(Throwable fault) {
    for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
      Throwable bare = new Throwable(cause.getClass().getName());
      bare.setStackTrace(cause.getStackTrace());
      LOG.log(Level.ERROR, "A message could not be handled", bare);
    }
  }

  private Runnable guarded(Runnable work) {
    return () -> {
      try {
        if (!closed) {
          work.run();
        }
      } catch (RuntimeException | LinkageError | StackOverflowError e) {
        fault(e);
      }
    };
  }

  /** Returns once no more of its work will run. */
  void close() {
    closed = true;
    try {
      thread.submit(() -> {}).get(5, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.log(Level.WARNING, "A SIP thread is stuck", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
