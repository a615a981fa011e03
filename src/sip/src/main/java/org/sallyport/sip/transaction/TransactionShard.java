package org.sallyport.sip.transaction;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.overload.OverloadControl;
import org.sallyport.sip.overload.PriorityQueues;
import org.sallyport.sip.overload.QueuedMessage;
import org.sallyport.sip.overload.UnauthenticatedQueue;
import org.sallyport.sip.transport.MessageTransport;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportPolicy;

/** Transactions that only one thread touches. So the messages of a call keep their order. */
final class TransactionShard {
  private static final Logger LOG = System.getLogger(TransactionShard.class.getName());
  private static final int FAULTS_PER_MINUTE = 10;

  final MessageTransport transport;
  final TransportPolicy policy;
  final TransactionUser user;
  final Map<TransactionKey, ServerTransaction> servers = new HashMap<>();
  final Map<String, ClientTransaction> clients = new HashMap<>();

  /** Timer K: retransmissions of the final response are no strays. */
  final CompletedTransactions<String, PeerChannel> completedClients = new CompletedTransactions<>();

  volatile OverloadControl overload = OverloadControl.OPEN;
  volatile @Nullable MessageObserver observer;

  /** Timer J. REGISTERs have a table of their own, since anybody can send a flood of them. */
  private final CompletedTransactions<TransactionKey, Optional<SentResponse>> completedRegisters =
      new CompletedTransactions<>();

  private final CompletedTransactions<TransactionKey, Optional<SentResponse>> completedOthers =
      new CompletedTransactions<>();

  private final TimeSource time;
  private final Scheduler thread;
  private final Journal journal;
  private final PriorityQueues queues;
  private final UnauthenticatedQueue unauthenticated;
  private final AtomicInteger waiting = new AtomicInteger();
  private final AtomicInteger loggedFaults = new AtomicInteger();
  private volatile boolean closed;

  TransactionShard(
      TimeSource time,
      Scheduler thread,
      MessageTransport transport,
      UnauthenticatedQueue unauthenticated,
      TransportPolicy policy,
      TransactionUser user,
      Journal journal) {
    this.time = time;
    this.thread = thread;
    this.transport = transport;
    this.unauthenticated = unauthenticated;
    this.policy = policy;
    this.user = user;
    this.journal = journal;
    queues = new PriorityQueues(now());
    post(this::sweep);
  }

  /** False if the shard is too far behind with messages of its priority. */
  boolean offer(SipMessage message, Flow arrival) {
    QueuedMessage queued =
        new QueuedMessage(message, arrival, overload.priority(message, arrival), now());
    if (queued.isUnauthenticated() && shed(queued)) {
      return true;
    }
    if (!queues.add(queued)) {
      unauthenticated.leave(queued);
      return false;
    }
    if (waiting.getAndIncrement() == 0) {
      post(this::serve);
    }
    return true;
  }

  /** Whether the request has been refused for want of room. If not, it counts as waiting. */
  private boolean shed(QueuedMessage request) {
    if (!unauthenticated.hasRoom(request, request.since())) {
      Optional<Refusal> refusal = overload.shed(request.message(), request.arrival());
      if (refusal.isPresent()) {
        matcher(request).refuseStatelessly(refusal.get());
        return true;
      }
    }
    unauthenticated.enter(request, request.since());
    return false;
  }

  /** One message at a time, so that timers and resumed work do not wait for a long queue. */
  private void serve() {
    QueuedMessage next = Objects.requireNonNull(queues.next());
    CompletionStage<?> decided = TransactionMatcher.DECIDED;
    try {
      observe(next.message(), next.arrival(), false);
      decided = matcher(next).handle(queues.standsBehind(next, now()));
    } finally {
      if (next.isUnauthenticated()) {
        decided.whenComplete((admitted, refusal) -> unauthenticated.leave(next));
      }
      if (waiting.decrementAndGet() > 0) {
        post(this::serve);
      }
    }
  }

  private TransactionMatcher matcher(QueuedMessage queued) {
    return new TransactionMatcher(this, queued.message(), queued.arrival());
  }

  /**
   * Sends a request of the node's own, from any thread.
   *
   * @param channel null to go by the request's Route or Request-URI
   */
  CompletableFuture<SipMessage> originate(SipMessage request, @Nullable PeerChannel channel) {
    CompletableFuture<SipMessage> result = new CompletableFuture<>();
    ClientTransaction.Listener finalOnly =
        response -> {
          if (response.status() >= 200) {
            result.complete(response);
          }
        };
    Branch branch = new Branch(this, request, List.of(), finalOnly, finalOnly);
    post(
        channel == null
            ? () -> branch.startTowards(Branch.nextHop(request))
            : () -> branch.startOn(channel));
    return result;
  }

  CompletedTransactions<TransactionKey, Optional<SentResponse>> completedServers(
      TransactionKey key) {
    return key.method().equals("REGISTER") ? completedRegisters : completedOthers;
  }

  private void sweep() {
    completedRegisters.sweep(now());
    completedOthers.sweep(now());
    completedClients.sweep(now());
    after(Duration.ofSeconds(1), this::sweep);
  }

  long now() {
    return time.nanoTime();
  }

  void post(Runnable work) {
    thread.execute(guarded(work));
  }

  Scheduler.Timer after(Duration delay, Runnable work) {
    return thread.after(delay, guarded(work));
  }

  /** A failure comes back on this shard's thread. */
  void send(Flow flow, SipMessage message, boolean compress, Runnable onFailure) {
    observe(message, flow, true);
    transport.send(flow, message, compress, () -> post(onFailure));
  }

  /** A fault in the observer must not cost the message. */
  private void observe(SipMessage message, Flow flow, boolean sent) {
    MessageObserver watching = observer;
    if (watching != null) {
      guarded(() -> watching.passed(message, flow, sent)).run();
    }
  }

  /** Tells the journal. */
  void report(Object who, Refusal refusal) {
    Object known = who instanceof Flow flow ? flow.remote().getAddress() : who;
    journal.refused(
        known instanceof InetAddress address ? Addresses.text(address) : known.toString(), refusal);
  }

  /**
   * By its class and place alone: an exception's text may quote a message, keys and all. Whoever
   * can cause one can cause many, so only the first few of a minute are logged.
   */
  void logFault(Throwable fault) {
    int logged = loggedFaults.incrementAndGet();
    if (logged == 1) {
      after(Duration.ofMinutes(1), () -> loggedFaults.set(0));
    }
    if (logged > FAULTS_PER_MINUTE) {
      return;
    }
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
        logFault(e);
      }
    };
  }

  /** Returns once no more of its work will run. */
  void close() {
    closed = true;
    try {
      CompletableFuture.runAsync(() -> {}, thread).get(5, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.log(Level.WARNING, "A SIP thread is stuck", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
