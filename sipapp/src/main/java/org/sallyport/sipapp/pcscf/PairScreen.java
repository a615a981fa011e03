package org.sallyport.sipapp.pcscf;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.message.SipMessage;

/**
 * What a pair's P-CSCF does with each message before anything else. It acts on none unless its
 * lease is good, since the successor's replay windows would not know of it.
 */
final class PairScreen {
  private static final Duration POLL = Duration.ofMillis(5);

  /** Long enough for an ACK to follow the final response to its INVITE. */
  private static final Duration FOR_ACK = Duration.ofMillis(500);

  /** For what has been read already to begin its transaction. */
  private static final Duration SETTLE = Duration.ofMillis(50);

  /**
   * While it waits, it leaves new requests unanswered for this long, and then takes them as long.
   */
  private static final Duration TURN = Duration.ofMillis(1500);

  /** A caller's INVITE is still being retransmitted then (RFC 3261 17.1.1.2). */
  private static final Duration NO_CALLS_LIMIT = Duration.ofSeconds(15);

  private final TimeSource time;
  private final BooleanSupplier isLeaseGood;
  private final Consumer<Flow> heard;
  private final BiPredicate<SipMessage, Flow> isUrgent;
  private final IntSupplier pending;
  private volatile Mode mode = Mode.OPEN;
  private volatile boolean isClosed;
  private volatile long ackDueAt;

  private enum Mode {
    OPEN,
    /** As draining, for calls alone. They are what stays pending. */
    NO_CALLS,
    /** A new request on UDP is left for the successor, which gets its retransmission. */
    DRAINING,
    HOLDING
  }

  /**
   * @param isUrgent whether a new request must not be left for the successor
   * @param pending counts the requests and challenges that await their answer
   */
  PairScreen(
      TimeSource time,
      BooleanSupplier isLeaseGood,
      Consumer<Flow> heard,
      BiPredicate<SipMessage, Flow> isUrgent,
      IntSupplier pending) {
    this.time = time;
    this.isLeaseGood = isLeaseGood;
    this.heard = heard;
    this.isUrgent = isUrgent;
    this.pending = pending;
    ackDueAt = time.nanoTime();
  }

  /** It blocks the sockets' thread, so that messages wait in the kernel and none is lost. */
  boolean pass(SipMessage message, Flow arrival) {
    heard.accept(arrival);
    while (!isClosed && (mode == Mode.HOLDING || !isLeaseGood.getAsBoolean())) {
      LockSupport.parkNanos(POLL.toNanos());
    }
    if (!message.isRequest() && message.status() >= 200 && message.method().equals("INVITE")) {
      ackDueAt = time.nanoTime() + FOR_ACK.toNanos();
    }
    Mode now = mode;
    boolean isPutOff =
        now == Mode.DRAINING || (now == Mode.NO_CALLS && message.method().equals("INVITE"));
    return !isClosed && !(isPutOff && canWait(message, arrival));
  }

  /** Gives how many requests were pending when the time ran out. With none, it holds all others. */
  int drain(Duration limit) throws InterruptedException {
    long start = time.nanoTime();

    Mode after = Mode.OPEN;
    try {
      while (true) {
        long now = time.nanoTime();
        mode = whileWaiting(now - start);
        int count = pendingOrAck();
        if (count == 0) {
          mode = Mode.HOLDING;
          TimeUnit.NANOSECONDS.sleep(SETTLE.toNanos());
          count = pendingOrAck();
        }
        if (count == 0) {
          after = Mode.HOLDING;
          return 0;
        }
        if (now - start > limit.toNanos()) {
          return count;
        }
        mode = whileWaiting(now - start);
        TimeUnit.NANOSECONDS.sleep(POLL.toNanos());
      }
    } finally {
      mode = after;
    }
  }

  /** Drops what waits, and all that follows. */
  void close() {
    isClosed = true;
  }

  private int pendingOrAck() {
    return Math.max(pending.getAsInt(), ackDueAt - time.nanoTime() > 0 ? 1 : 0);
  }

  private static Mode whileWaiting(long nanos) {
    if (nanos / TURN.toNanos() % 2 == 0) {
      return Mode.DRAINING;
    }
    return nanos < NO_CALLS_LIMIT.toNanos() ? Mode.NO_CALLS : Mode.OPEN;
  }

  private boolean canWait(SipMessage message, Flow arrival) {
    return arrival.transport() == Transport.UDP
        && message.isRequest()
        && message.toTag().isEmpty()
        && !message.method().equals("CANCEL")
        && !isUrgent.test(message, arrival);
  }
}
