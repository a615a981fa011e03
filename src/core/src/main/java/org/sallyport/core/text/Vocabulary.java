package org.sallyport.core.text;

import org.jspecify.annotations.Nullable;

/** The words that a parser meets in nearly every message, so that it need not copy them out. */
public final class Vocabulary {
  private final @Nullable String[] table;

  /**
   * @param words with spaces between them
   */
  public Vocabulary(String words) {
    String[] all = words.strip().split("\\s+");
    table = new String[4 * Integer.highestOneBit(all.length)];
    for (String word : all) {
      int slot = slotOf(word, 0, word.length());
      while (table[slot] != null) {
        slot = next(slot);
      }
      // It is then the very object of each literal in the code, and compares at once.
      table[slot] = word.intern();
    }
  }

  /** Equal to {@code text.substring(from, to)}. */
  public String substring(String text, int from, int to) {
    if (from < to) {
      int slot = slotOf(text, from, to);
      for (String word = table[slot]; word != null; word = table[slot]) {
        if (word.length() == to - from && text.startsWith(word, from)) {
          return word;
        }
        slot = next(slot);
      }
    }
    return text.substring(from, to);
  }

  private int slotOf(String text, int from, int to) {
    return ((text.charAt(from) * 31 + text.charAt(to - 1)) * 7 + to - from) & (table.length - 1);
  }

  private int next(int slot) {
    return (slot + 1) & (table.length - 1);
  }
}
