package org.sallyport.sip.overload;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.sallyport.core.history.BoundedMap;

/**
 * The requests of unauthenticated senders that wait at one node, for their thread or for admission.
 * A burst may queue. Once the queue has stood for long it is a storm, and is kept short: a phone
 * that waits retransmits.
 */
public final class UnauthenticatedQueue {
  static final int MIN_STANDING = 64;
  static final int ROOM_IN_STORM = 32;
  static final long LONG_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  static final long CALM_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** Since when each has waited, oldest first. */
  private final Map<QueuedMessage, Long> waiting = new LinkedHashMap<>();

  /** By a hash of the transaction. A collision only lets one more request wait. */
  private final BoundedMap<Integer, Boolean> admitted =
      new BoundedMap<>(16 * PriorityQueues.MAX_MESSAGES);

  private volatile long stormUntil;

  public UnauthenticatedQueue(long now) {
    stormUntil = now;
  }

  /**
   * Always true for the retransmission of a request that got in. Its phone would give up at a 503,
   * and all the work on the original would be for nobody.
   */
  public synchronized boolean hasRoom(QueuedMessage request, long now) {
    boolean full =
        isInStorm(now)
            ? waiting.size() >= ROOM_IN_STORM
            : waiting.size() >= MIN_STANDING
                && now - waiting.values().iterator().next() > LONG_WAIT_NANOS;
    if (full) {
      stormUntil = now + CALM_NANOS;
    }
    return !full || admitted.get(hash(request)).isPresent();
  }

  public boolean isInStorm(long now) {
    return stormUntil - now > 0;
  }

  public synchronized void enter(QueuedMessage request, long now) {
    waiting.put(request, now);
    admitted.put(hash(request), true);
  }

  public synchronized void leave(QueuedMessage request) {
    waiting.remove(request);
  }

  private static int hash(QueuedMessage request) {
    return Objects.hash(
        request.arrival().remote(), request.message().callId(), request.message().sequence());
  }
}
