package org.sallyport.state;

import java.util.Map;
import java.util.TreeMap;

/** Lets each code have so many lines in a period, so that a flood of one hides no other. */
final class LogRateLimiter {
  private final int lines;
  private final Map<String, Long> asked = new TreeMap<>();

  LogRateLimiter(int lines) {
    this.lines = lines;
  }

  synchronized boolean take(String code) {
    return asked.merge(code, 1L, Long::sum) <= lines;
  }

  /** Starts the next period. Returns how many lines each code was refused in the last. */
  synchronized Map<String, Long> renew() {
    Map<String, Long> refused = new TreeMap<>();
    asked.forEach(
        (code, count) -> {
          if (count > lines) {
            refused.put(code, count - lines);
          }
        });
    asked.clear();
    return refused;
  }
}
