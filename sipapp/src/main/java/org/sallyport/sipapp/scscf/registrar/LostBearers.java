package org.sallyport.sipapp.scscf.registrar;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.sallyport.core.identity.Impi;

/**
 * The HSS may take a bearer back after it has named it to us, and before we have registered its
 * user. That RTR finds nothing to end, so it is remembered for as long as a REGISTER can take.
 */
public final class LostBearers {
  private static final Duration RETENTION = Duration.ofMinutes(1);

  private final Map<Impi, Instant> lost = new ConcurrentHashMap<>();

  void add(Impi impi, Instant now) {
    lost.put(impi, now);
  }

  boolean since(Impi impi, Instant then) {
    return lost.getOrDefault(impi, Instant.MIN).isAfter(then);
  }

  void forgetOld(Instant now) {
    lost.values().removeIf(at -> at.plus(RETENTION).isBefore(now));
  }
}
