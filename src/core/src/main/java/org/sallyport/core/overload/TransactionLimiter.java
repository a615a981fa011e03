package org.sallyport.core.overload;

import java.util.HashMap;
import java.util.Map;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;

/** Counts the phones' open transactions, each of which holds a session in the container. */
public final class TransactionLimiter {

  static final int MAX_ALL = 10_000;

  /** Room beyond that, so that calls can end and emergency calls begin. */
  static final int RESERVE = 2_000;

  private final Map<Object, Integer> bySender = new HashMap<>();
  private int all;

  /**
   * @param most how many this sender may have
   * @param pressing true inside a dialog, and for an emergency
   */
  public synchronized void begin(Object sender, int most, boolean pressing) throws Refusal {
    if (bySender.getOrDefault(sender, 0) >= most) {
      throw Refusal.forNow(
          AccessReason.TOO_MANY_TRANSACTIONS,
          "The sender has " + most + " requests without a final response.");
    }
    if (all >= MAX_ALL + (pressing ? RESERVE : 0)) {
      throw Refusal.forNow(
          AccessReason.TOO_MANY_TRANSACTIONS,
          "The phones have " + MAX_ALL + " requests without a final response.");
    }
    bySender.merge(sender, 1, Integer::sum);
    all++;
  }

  public synchronized void end(Object sender) {
    bySender.computeIfPresent(sender, (same, open) -> open == 1 ? null : open - 1);
    all--;
  }
}
