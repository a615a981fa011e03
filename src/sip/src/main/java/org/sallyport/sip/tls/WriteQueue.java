package org.sallyport.sip.tls;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/** Octets that wait their turn, each lot with whom to tell if it never leaves. */
final class WriteQueue {
  /** What a lot costs besides its octets, so that many tiny ones are bounded too. */
  private static final int OVERHEAD = 96;

  private record Lot(ByteBuffer octets, Runnable onFailure) {}

  private final Deque<Lot> lots = new ArrayDeque<>(1);
  private int octets;

  void add(ByteBuffer lot, Runnable onFailure) {
    lots.add(new Lot(lot, onFailure));
    octets += lot.capacity() + OVERHEAD;
  }

  boolean isEmpty() {
    return lots.isEmpty();
  }

  int octets() {
    return octets;
  }

  ByteBuffer first() {
    return lots.element().octets();
  }

  /** Returns whom to tell, for whoever takes the octets on. */
  Runnable removeFirst() {
    Lot lot = lots.remove();
    octets -= lot.octets().capacity() + OVERHEAD;
    return lot.onFailure();
  }

  void fail() {
    while (!isEmpty()) {
      removeFirst().run();
    }
  }
}
