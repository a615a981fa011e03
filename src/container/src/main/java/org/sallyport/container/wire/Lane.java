package org.sallyport.container.wire;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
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
import org.sallyport.container.Admission;
import org.sallyport.container.Compression;
import org.sallyport.container.Gate;
import org.sallyport.container.Leg;
import org.sallyport.container.Link;
import org.sallyport.container.Tap;
import org.sallyport.container.message.Envelope;
import org.sallyport.container.net.Sockets;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;

/** Transactions that only one thread touches. So the messages of a call keep their order. */
final class Lane {
  private static final Logger LOG = System.getLogger(Lane.class.getName());

  private static final SecureRandom RANDOM = new SecureRandom();

  final Gate gate;
  final Application application;
  final Map<TransactionKey, ServerExchange> servers = new HashMap<>();
  final Map<String, ClientExchange> clients = new HashMap<>();

  /** Timer J, for requests other than INVITE. */
  final Lingering<TransactionKey, Optional<Reply>> answered = new Lingering<>(Repeater.LINGER);

  /** Timer K: repeats of the final response are no strays. */
  final Lingering<String, Leg> asked = new Lingering<>(Duration.ofSeconds(5));

  volatile Admission admission = Admission.OPEN;
  volatile @Nullable Tap tap;
  private final Sockets sockets;
  private final Journal journal;
  private final Switchboard board;
  private final ScheduledExecutorService thread;
  private final Backlog backlog = new Backlog(System.nanoTime());
  private final Lobby lobby;
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile boolean closed;

  Lane(
      ScheduledExecutorService thread,
      Switchboard board,
      Sockets sockets,
      Lobby lobby,
      Gate gate,
      Application application,
      Journal journal) {
    this.sockets = sockets;
    this.lobby = lobby;
    this.gate = gate;
    this.application = application;
    this.journal = journal;
    this.thread = thread;
    this.board = board;
    post(this::sweep);
  }

  /** For branches and tags. A branch that can be guessed lets a stranger answer. */
  static String randomToken() {
    byte[] octets = new byte[10];
    RANDOM.nextBytes(octets);
    return HexFormat.of().formatHex(octets);
  }

  /** False if the lane is too far behind with messages of its rank. */
  boolean offer(Envelope message, Link arrival) {
    Inbound inbound =
        new Inbound(this, message, arrival, admission.rank(message, arrival), System.nanoTime());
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
  private boolean shed(Inbound stranger) {
    long now = stranger.since();
    if (!lobby.hasRoom(stranger, now)) {
      Optional<Refusal> refusal = admission.shed(stranger.message(), stranger.arrival());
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
    Inbound next = Objects.requireNonNull(backlog.next());
    CompletionStage<?> decided = Inbound.DECIDED;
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
  void send(Link link, Envelope message, boolean compress, Runnable onFailure) {
    show(message, link, true);
    Wire neighbour = board.across(link);
    if (neighbour == null) {
      sockets.send(link, message.octets(), compress, () -> post(onFailure));
    } else if (!neighbour.take(message, link.reversed())) {
      post(onFailure);
    }
  }

  Optional<Compression> compressionOn(Link link) {
    return sockets.compressionOn(link);
  }

  /** Whether the far end is in this process, where nothing is lost or repeated. */
  boolean isDirect(Link link) {
    return board.across(link) != null;
  }

  /** A fault in the tap must not cost the message. */
  private void show(Envelope message, Link link, boolean sent) {
    Tap watching = tap;
    if (watching != null) {
      guarded(() -> watching.passed(message, link, sent)).run();
    }
  }

  void tell(Object who, Refusal refusal) {
    Object known = who instanceof Link link ? link.remote().getAddress() : who;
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
