package org.sallyport.sip.transaction;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.sallyport.sip.overload.OverloadControl;

/** The messages that wait for one lane, in a bounded queue for each rank. */
final class PriorityQueues {
  static final int MAX_MESSAGES = 1000;
  private static final int MAX_OCTETS = 4 * 1024 * 1024;
  private static final long SHORT_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(40);

  /** Every so often the last rank goes first, so that it is slowed and not starved. */
  private static final int LAST_GOES_FIRST = 8;

  private final Map<OverloadControl.Priority, Line> byPriority =
      new EnumMap<>(OverloadControl.Priority.class);
  private final List<Line> lines;
  private int served;
  private long standingUntil;

  PriorityQueues(long now) {
    standingUntil = now;
    for (OverloadControl.Priority priority : OverloadControl.Priority.values()) {
      byPriority.put(priority, new Line());
    }
    lines = List.copyOf(byPriority.values());
  }

  private static final class Line {
    final Deque<InboundMessage> messages = new ArrayDeque<>();
    int octets;
  }

  /** False if its queue is full. */
  synchronized boolean add(InboundMessage received) {
    Line line = lineOf(received);
    if (line.messages.size() >= MAX_MESSAGES || line.octets >= MAX_OCTETS) {
      return false;
    }
    line.messages.add(received);
    line.octets += received.message().size();
    return true;
  }

  /**
   * Whether calls come faster than they are served: this one has waited long, and a crowd waits
   * behind it. A burst has only the crowd, and a pause at a quiet time only the wait. From then on
   * a short wait is too long, since a call waits at each hop, and a phone that waits repeats
   * itself.
   */
  synchronized boolean standsBehind(InboundMessage taken, long now) {
    if (taken.priority() != OverloadControl.Priority.SERVICE) {
      return false;
    }
    long waited = now - taken.since();
    boolean stands =
        standingUntil - now > 0
            ? waited > SHORT_WAIT_NANOS
            : waited > UnauthenticatedQueue.PATIENCE_NANOS
                && lineOf(taken).messages.size() >= UnauthenticatedQueue.CROWD;
    if (stands) {
      standingUntil = now + UnauthenticatedQueue.CALM_NANOS;
    }
    return stands;
  }

  private Line lineOf(InboundMessage message) {
    return Objects.requireNonNull(byPriority.get(message.priority()));
  }

  synchronized @Nullable InboundMessage next() {
    served = (served + 1) % (LAST_GOES_FIRST * (lines.size() - 1));
    int first = served % LAST_GOES_FIRST == 0 ? 1 + served / LAST_GOES_FIRST : 0;
    for (int i = 0; i < lines.size(); i++) {
      Line line = lines.get((first + i) % lines.size());
      InboundMessage received = line.messages.poll();
      if (received != null) {
        line.octets -= received.message().size();
        return received;
      }
    }
    return null;
  }
}
