package org.sallyport.sip.tls;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/** Octets that wait their turn, each write with whom to tell if it never leaves. */
final class WriteQueue {
  /** What a write costs besides its octets, so that many tiny ones are bounded too. */
  private static final int OVERHEAD = 96;

  private record Write(ByteBuffer octets, Runnable onFailure) {}

  private final Deque<Write> writes = new ArrayDeque<>(1);
  private int octets;

  void add(ByteBuffer write, Runnable onFailure) {
    writes.add(new Write(write, onFailure));
    octets += write.capacity() + OVERHEAD;
  }

  boolean isEmpty() {
    return writes.isEmpty();
  }

  int octets() {
    return octets;
  }

  ByteBuffer first() {
    return writes.element().octets();
  }

  /** Returns whom to tell, for whoever takes the octets on. */
  Runnable removeFirst() {
    Write write = writes.remove();
    octets -= write.octets().capacity() + OVERHEAD;
    return write.onFailure();
  }

  void fail() {
    while (!isEmpty()) {
      removeFirst().run();
    }
  }
}
