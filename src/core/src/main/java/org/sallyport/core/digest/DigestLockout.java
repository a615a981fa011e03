package org.sallyport.core.digest;

import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Prefix;

/**
 * Slows down the guessing of passwords. After some wrong answers for a user or from an address,
 * each further one doubles the pause before the next is looked at.
 */
public final class DigestLockout {
  private static final int FREE_FOR_USER = 5;

  /** Several phones may share an address. */
  private static final int FREE_FOR_ADDRESS = 20;

  private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(15);
  private static final Duration FORGOTTEN_AFTER = Duration.ofHours(1);
  private static final int MAX_ENTRIES = 100_000;

  private final InstantSource clock;
  private final Map<Impi, Failures> byUser = new LinkedHashMap<>();
  private final Map<Prefix, Failures> byAddress = new LinkedHashMap<>();
  private final Map<Impi, Prefix> lastGood = new LinkedHashMap<>();

  private record Failures(int wrong, Instant last) {}

  public DigestLockout(InstantSource clock) {
    this.clock = clock;
  }

  /**
   * Counts an answer, unless it comes during a pause. Guesses from elsewhere do not lock a user out
   * of the address that it last authenticated from.
   *
   * @return what is left of the pause; zero if the answer has counted
   */
  public synchronized Duration attempt(Impi impi, InetAddress source, boolean isRight) {
    Prefix network = Prefix.ofHost(source);
    Duration forUser =
        network.equals(lastGood.get(impi)) ? Duration.ZERO : pause(byUser.get(impi), FREE_FOR_USER);
    Duration left =
        Collections.max(List.of(forUser, pause(byAddress.get(network), FREE_FOR_ADDRESS)));
    if (left.isZero() && !isRight) {
      count(byUser, impi);
      count(byAddress, network);
    }
    return left;
  }

  /** It clears no tally, or a user's own registrations would give a guesser new tries. */
  public synchronized void right(Impi impi, InetAddress source) {
    putBounded(lastGood, impi, Prefix.ofHost(source));
  }

  private Duration pause(@Nullable Failures failures, int free) {
    if (failures == null || failures.wrong() < free) {
      return Duration.ZERO;
    }
    Duration doubled = FIRST_PAUSE.multipliedBy(1L << Math.min(failures.wrong() - free, 20));
    Instant until = failures.last().plus(Collections.min(List.of(doubled, LONGEST_PAUSE)));
    return Collections.max(List.of(Duration.ZERO, Duration.between(clock.instant(), until)));
  }

  private <T> void count(Map<T, Failures> tallies, T key) {
    Instant now = clock.instant();
    Failures before = tallies.get(key);
    boolean recent = before != null && before.last().plus(FORGOTTEN_AFTER).isAfter(now);
    putBounded(tallies, key, new Failures(before != null && recent ? before.wrong() + 1 : 1, now));
  }

  private static <T, V> void putBounded(Map<T, V> map, T key, V value) {
    map.remove(key);
    map.put(key, value);
    if (map.size() > MAX_ENTRIES) {
      map.remove(map.keySet().iterator().next());
    }
  }
}
