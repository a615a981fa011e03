package org.sallyport.core.history;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps runs of octets in chains of small blocks, and uses freed blocks again. So a history that
 * turns over all the time leaves the garbage collector nothing to copy or to find. It is not safe
 * for several threads.
 */
final class BlockStore {
  static final int BLOCK = 128;
  private static final int BLOCKS_PER_PAGE = 512;
  private static final int NONE = -1;

  private final List<byte[]> pages = new ArrayList<>();

  /** For each block, the next of its chain or of the free ones. */
  private int[] next = new int[0];

  private int free = NONE;
  private int made;

  /** Keeps the two as one run, and gives its first block. */
  int put(byte[] head, byte[] rest) {
    int first = take();
    int block = first;
    int filled = 0;
    for (byte[] part : new byte[][] {head, rest}) {
      int at = 0;
      while (at < part.length) {
        if (filled == BLOCK) {
          int more = take();
          next[block] = more;
          block = more;
          filled = 0;
        }
        int count = Math.min(BLOCK - filled, part.length - at);
        System.arraycopy(part, at, page(block), offset(block) + filled, count);
        at += count;
        filled += count;
      }
    }
    next[block] = NONE;
    return first;
  }

  /** So many octets from the start of a run. */
  byte[] get(int first, int length) {
    byte[] run = new byte[length];
    int block = first;
    for (int at = 0; at < length; at += BLOCK) {
      System.arraycopy(page(block), offset(block), run, at, Math.min(BLOCK, length - at));
      block = next[block];
    }
    return run;
  }

  void remove(int first) {
    int last = first;
    while (next[last] != NONE) {
      last = next[last];
    }
    next[last] = free;
    free = first;
  }

  /** The most octets that it has held at one time. */
  long capacity() {
    return (long) made * BLOCK;
  }

  private int take() {
    if (free != NONE) {
      int block = free;
      free = next[block];
      return block;
    }
    if (made % BLOCKS_PER_PAGE == 0) {
      pages.add(new byte[BLOCKS_PER_PAGE * BLOCK]);
    }
    if (made == next.length) {
      next = Arrays.copyOf(next, Math.max(BLOCKS_PER_PAGE, 2 * made));
    }
    return made++;
  }

  private byte[] page(int block) {
    return pages.get(block / BLOCKS_PER_PAGE);
  }

  private static int offset(int block) {
    return block % BLOCKS_PER_PAGE * BLOCK;
  }
}
