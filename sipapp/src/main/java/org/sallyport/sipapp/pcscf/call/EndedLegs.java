package org.sallyport.sipapp.pcscf.call;

import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Refusal;

/** Remembers legs for a while after their end, so that their later requests get 481. */
final class EndedLegs {
  /** Well beyond any transaction that was under way. */
  static final Duration KEPT = Duration.ofMinutes(5);

  static final int MAX_KEPT = 100_000;

  /** A BYE may cross the other's, and a subscription outlives its call (RFC 5057 3). */
  private static final Set<String> AFTER_BYE = Set.of("BYE", "NOTIFY", "SUBSCRIBE");

  private final Map<LegKey, Ended> oldestFirst = new LinkedHashMap<>();

  private record Ended(Instant at, CallEndCause cause) {}

  synchronized void add(LegKey key, CallEnd end) {
    oldestFirst.put(key, new Ended(end.at(), end.cause()));
    if (oldestFirst.size() > MAX_KEPT) {
      oldestFirst.remove(oldestFirst.keySet().iterator().next());
    }
  }

  synchronized void remove(LegKey key) {
    oldestFirst.remove(key);
  }

  /** An ACK always passes, since it stops the retransmission of a 2xx. */
  synchronized void check(LegKey key, String method) throws Refusal {
    Ended ended = oldestFirst.get(key);
    if (ended != null
        && !method.equals("ACK")
        && !(ended.cause() == CallEndCause.HUNG_UP && AFTER_BYE.contains(method))) {
      throw new Refusal(
          CallReason.CALL_ENDED,
          "This " + method + " is for a call that has ended (" + ended.cause().code() + ").");
    }
  }

  synchronized void sweep(Instant now) {
    Iterator<Ended> oldest = oldestFirst.values().iterator();
    while (oldest.hasNext() && oldest.next().at().plus(KEPT).isBefore(now)) {
      oldest.remove();
    }
  }
}
