package org.sallyport.sipapp.smsc;

import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;

/** Ids that grow with the time. Their random part keeps the nodes of a cluster apart. */
final class MessageIds {
  private static final int PER_MILLISECOND = 4096;

  private long last;

  MessageIds(long last) {
    this.last = last;
  }

  static long firstAt(Instant time) {
    return time.toEpochMilli() * PER_MILLISECOND;
  }

  long next(Instant now) {
    last = Math.max(last + 1, firstAt(now) + ThreadLocalRandom.current().nextInt(PER_MILLISECOND));
    return last;
  }
}
