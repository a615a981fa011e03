package org.sallyport.sip.overload;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The messages that wait for one shard, in a bounded queue for each priority. */
public final class PriorityQueues {
  static final int MAX_MESSAGES = 1000;
  private static final int MAX_OCTETS = 4 * 1024 * 1024;
  private static final long SHORT_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(40);

  /** Every so often a lower priority goes first, so that it is slowed and not starved. */
  private static final int LAST_GOES_FIRST = 8;

  private final Map<OverloadControl.Priority, Fifo> byPriority =
      new EnumMap<>(OverloadControl.Priority.class);
  private final List<Fifo> fifos;
  private int served;
  private long standingUntil;

  public PriorityQueues(long now) {
    standingUntil = now;
    for (OverloadControl.Priority priority : OverloadControl.Priority.values()) {
      byPriority.put(priority, new Fifo());
    }
    fifos = List.copyOf(byPriority.values());
  }

  private static final class Fifo {
    final Deque<QueuedMessage> messages = new ArrayDeque<>();
    int octets;
  }

  /** False if its queue is full. */
  public synchronized boolean add(QueuedMessage received) {
    Fifo fifo = fifoOf(received);
    if (fifo.messages.size() >= MAX_MESSAGES || fifo.octets >= MAX_OCTETS) {
      return false;
    }
    fifo.messages.add(received);
    fifo.octets += received.message().size();
    return true;
  }

  /**
   * Whether calls come faster than they are served: this one has waited long, and many wait behind
   * it. A burst has only the many, and a pause at a quiet time only the wait. From then on a short
   * wait is too long, since a call waits at each hop, and a phone that waits retransmits.
   */
  public synchronized boolean standsBehind(QueuedMessage taken, long now) {
    if (taken.priority() != OverloadControl.Priority.SERVICE) {
      return false;
    }
    long waited = now - taken.since();
    boolean stands =
        standingUntil - now > 0
            ? waited > SHORT_WAIT_NANOS
            : waited > UnauthenticatedQueue.LONG_WAIT_NANOS
                && fifoOf(taken).messages.size() >= UnauthenticatedQueue.MIN_STANDING;
    if (stands) {
      standingUntil = now + UnauthenticatedQueue.CALM_NANOS;
    }
    return stands;
  }

  private Fifo fifoOf(QueuedMessage message) {
    return Objects.requireNonNull(byPriority.get(message.priority()));
  }

  public synchronized @Nullable QueuedMessage next() {
    served = (served + 1) % (LAST_GOES_FIRST * (fifos.size() - 1));
    int first = served % LAST_GOES_FIRST == 0 ? 1 + served / LAST_GOES_FIRST : 0;
    for (int i = 0; i < fifos.size(); i++) {
      Fifo fifo = fifos.get((first + i) % fifos.size());
      QueuedMessage received = fifo.messages.poll();
      if (received != null) {
        fifo.octets -= received.message().size();
        return received;
      }
    }
    return null;
  }
}
