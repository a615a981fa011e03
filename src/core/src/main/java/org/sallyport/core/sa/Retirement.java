package org.sallyport.core.sa;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** How long a phone's sets stay once its registration has ended. */
final class Retirement {
  /** After a reboot the NOTIFY may wait behind many others, and no response can confirm it. */
  private static final Duration SEND_ONLY_LIMIT = Duration.ofSeconds(10);

  private int emergencyCalls;

  void retire(SaSetEntry entry, Instant now) {
    if (emergencyCalls > 0
        && (entry.isServing() || entry.isKeptForEmergency())
        && !entry.isSendOnly()) {
      // Without its SAs, the call could be neither refreshed nor ended.
      entry.keepForEmergency(true);
      entry.retire(now, entry.expires());
      return;
    }
    entry.keepForEmergency(false);
    Instant end = now.plus(entry.isSendOnly() ? SEND_ONLY_LIMIT : UeSaSets.RETIRED_LIMIT);
    entry.retire(now, end);
    if (entry.isSendOnly()) {
      entry.keepUntil(end);
    }
  }

  /** An emergency call of the phone with these sets has begun or ended. */
  void countEmergencyCalls(int change, List<SaSetEntry> sets, Instant now) {
    emergencyCalls = Math.max(0, emergencyCalls + change);
    sets.stream().filter(SaSetEntry::isKeptForEmergency).forEach(entry -> retire(entry, now));
  }
}
