package org.sallyport.container.wire;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.sallyport.core.history.Latest;

/**
 * The strangers that wait at one node, for their lane or for admission. A burst may queue. Once the
 * queue has stood for long it is a storm, and is kept short: a phone that waits repeats itself.
 */
final class Lobby {
  static final int CROWD = 64;
  static final int ROOM_IN_STORM = 32;
  static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  static final long CALM_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** Since when each has waited, oldest first. */
  private final Map<Inbound, Long> waiting = new LinkedHashMap<>();

  /** By a hash of the transaction. A collision only lets one more request wait. */
  private final Latest<Integer, Boolean> letIn = new Latest<>(16 * Backlog.MAX_MESSAGES);

  private volatile long stormUntil;

  Lobby(long now) {
    stormUntil = now;
  }

  /**
   * Always true for the repeat of a request that got in. Its phone would give up at a 503, and all
   * the work on the original would be for nobody.
   */
  synchronized boolean hasRoom(Inbound stranger, long now) {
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

  synchronized void enter(Inbound stranger, long now) {
    waiting.put(stranger, now);
    letIn.put(hash(stranger), true);
  }

  synchronized void leave(Inbound stranger) {
    waiting.remove(stranger);
  }

  private static int hash(Inbound request) {
    return Objects.hash(
        request.arrival().remote(), request.message().callId(), request.message().sequence());
  }
}
