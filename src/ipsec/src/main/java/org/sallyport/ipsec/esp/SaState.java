package org.sallyport.ipsec.esp;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.ipsec.SaCounters;

/**
 * The sequence number, replay window and counters of one SA. They live in a direct buffer that may
 * be a mapped file, and are safe to take up again wherever the process was killed. One thread
 * writes; any may read.
 */
public final class SaState {
  public static final int BYTES = 40;
  public static final int WINDOW = 64;

  /** What {@link #nextSequence} returns when none is left. */
  public static final long EXHAUSTED = 0;

  public static final long LAST_SEQUENCE = 0xFFFF_FFFFL;

  /** The highest number sent or accepted. */
  private static final int HIGHEST = 0;

  /**
   * Inbound, bit n says that HIGHEST - n was accepted. Outbound, bit 0 says that TCP was sent, and
   * the others how many numbers before the last the SA must stop.
   */
  private static final int SEEN = 8;

  private static final int PACKETS = 16;
  private static final int FAILURES = 24;
  private static final int REPLAYS = 32;
  private static final VarHandle LONGS =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());

  private final ByteBuffer memory;
  private final int offset;

  /** All zeros is the state of a new SA. The offset is a multiple of eight. */
  public SaState(ByteBuffer memory, int offset) {
    this.memory = memory;
    this.offset = offset;
  }

  /** Spends a number. The counter never wraps (RFC 4303 3.3.3). */
  public long nextSequence() {
    long sent = get(HIGHEST);
    if (sent >= LAST_SEQUENCE - (get(SEEN) >>> 1)) {
      return EXHAUSTED;
    }
    set(HIGHEST, sent + 1);
    return sent + 1;
  }

  /** Whether the number is neither a duplicate nor left of the window (RFC 4303 3.4.3). */
  public boolean isFresh(long sequence) {
    long age = get(HIGHEST) - sequence;
    return sequence != 0 && (age < 0 || (age < WINDOW && (get(SEEN) >>> age & 1) == 0));
  }

  /** Notes a fresh number, once its packet has passed the integrity check. */
  public synchronized void accept(long sequence) {
    long seen = get(SEEN);
    long advance = sequence - get(HIGHEST);
    if (advance <= 0) {
      set(SEEN, seen | 1L << -advance);
      return;
    }
    // The window is shut while it moves, so that dying half way lets no replay in.
    set(SEEN, -1);
    set(HIGHEST, sequence);
    set(SEEN, advance < WINDOW ? seen << advance | 1 : 1);
  }

  /** From now on, no number is fresh. */
  public void acceptNoMore() {
    set(SEEN, -1);
    set(HIGHEST, LAST_SEQUENCE);
  }

  /** No number up to this one is fresh from now on. Any thread may call it. */
  public synchronized void closeUpTo(long edge) {
    long age = get(HIGHEST) - edge;
    if (age <= 0) {
      set(SEEN, -1);
      set(HIGHEST, edge);
    } else if (age < WINDOW) {
      set(SEEN, get(SEEN) | -1L << age);
    }
  }

  public long highest() {
    return get(HIGHEST);
  }

  /** For an outbound SA that has sent nothing. */
  public void confineTo(SequenceRange range) {
    set(SEEN, (LAST_SEQUENCE - range.last()) << 1);
    set(HIGHEST, range.after());
  }

  public void noteTcpSent() {
    set(SEEN, get(SEEN) | 1);
  }

  public boolean hasSentTcp() {
    return (get(SEEN) & 1) != 0;
  }

  public void countPacket() {
    set(PACKETS, get(PACKETS) + 1);
  }

  public void countFailure() {
    set(FAILURES, get(FAILURES) + 1);
  }

  public void countReplay() {
    set(REPLAYS, get(REPLAYS) + 1);
  }

  public SaCounters counters() {
    return new SaCounters(get(PACKETS), get(FAILURES), get(REPLAYS));
  }

  private long get(int field) {
    return (long) LONGS.getAcquire(memory, offset + field);
  }

  private void set(int field, long value) {
    LONGS.setRelease(memory, offset + field, value);
  }
}
