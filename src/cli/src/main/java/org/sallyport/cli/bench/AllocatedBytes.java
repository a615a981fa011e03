package org.sallyport.cli.bench;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.cli.Failure;

/**
 * What the threads of a JVM have allocated on its heap, by their own counters.
 *
 * @param byThread by the number of the thread
 */
record AllocatedBytes(Map<Long, Long> byThread) {
  private static final String UNITS = "BKMG";
  private static final Pattern THREAD =
      Pattern.compile("(?m)^\".*\" #(\\d+) .* allocated=(\\d+)([" + UNITS + "]) ");

  /** From what {@code jcmd Thread.print -e} prints, which is within 1% for each thread. */
  static AllocatedBytes parse(String threadDump) {
    Map<Long, Long> byThread = new HashMap<>();
    for (Matcher thread = THREAD.matcher(threadDump); thread.find(); ) {
      int shift = 10 * UNITS.indexOf(thread.group(3));
      byThread.put(Long.valueOf(thread.group(1)), Long.parseLong(thread.group(2)) << shift);
    }
    if (byThread.isEmpty()) {
      throw new Failure("jcmd did not tell what the server's threads have allocated.");
    }
    return new AllocatedBytes(byThread);
  }

  /** A thread that has ended since then is not counted. */
  long since(AllocatedBytes earlier) {
    return byThread.entrySet().stream()
        .mapToLong(now -> now.getValue() - earlier.byThread.getOrDefault(now.getKey(), 0L))
        .sum();
  }

  long threadsEndedSince(AllocatedBytes earlier) {
    return earlier.byThread.keySet().stream().filter(id -> !byThread.containsKey(id)).count();
  }
}
