package org.sallyport.sip.transaction;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.sallyport.core.history.BoundedMap;

/**
 * The strangers that wait at one node, for their lane or for admission. A burst may queue. Once the
 * queue has stood for long it is a storm, and is kept short: a phone that waits repeats itself.
 */
final class UnauthenticatedQueue {
  static final int CROWD = 64;
  static final int ROOM_IN_STORM = 32;
  static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  static final long CALM_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** Since when each has waited, oldest first. */
  private final Map<InboundMessage, Long> waiting = new LinkedHashMap<>();

  /** By a hash of the transaction. A collision only lets one more request wait. */
  private final BoundedMap<Integer, Boolean> letIn =
      new BoundedMap<>(16 * PriorityQueues.MAX_MESSAGES);

  private volatile long stormUntil;

  UnauthenticatedQueue(long now) {
    stormUntil = now;
  }

  /**
   * Always true for the repeat of a request that got in. Its phone would give up at a 503, and all
   * the work on the original would be for nobody.
   */
  synchronized boolean hasRoom(InboundMessage stranger, long now) {
    boolean full =
        isInStorm(now)
            ? waiting.size() >= ROOM_IN_STORM
            : waiting.size() >= CROWD && now - waiting.values().iterator().next() > PATIENCE_NANOS;
    if (full) {
      stormUntil = now + CALM_NANOS;
    }
    return !full || letIn.get(hash(stranger)).isPresent();
  }

  boolean isInStorm(long now) {
    return stormUntil - now > 0;
  }

  synchronized void enter(InboundMessage stranger, long now) {
    waiting.put(stranger, now);
    letIn.put(hash(stranger), true);
  }

  synchronized void leave(InboundMessage stranger) {
    waiting.remove(stranger);
  }

  private static int hash(InboundMessage request) {
    return Objects.hash(
        request.arrival().remote(), request.message().callId(), request.message().sequence());
  }
}
