package org.sallyport.core.overload;

import java.net.InetAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Prefix;

/**
 * How much SigComp bytecode may run. A message's cost is known only afterwards, so it is let in
 * while anything is left, and may leave a debt.
 */
public final class CycleBudget {
  private static final TokenBuckets.Rate EACH =
      new TokenBuckets.Rate(2_000_000, Duration.ofSeconds(10));
  private static final TokenBuckets.Rate ALL_UNAUTHENTICATED =
      new TokenBuckets.Rate(10_000_000, Duration.ofSeconds(2));

  private final TokenBuckets<Impi> users;
  private final TokenBuckets<Prefix> addresses;
  private final TokenBuckets<CycleBudget> unauthenticated;

  public CycleBudget(InstantSource clock) {
    users = new TokenBuckets<>(clock, () -> EACH);
    addresses = new TokenBuckets<>(clock, () -> EACH);
    unauthenticated = new TokenBuckets<>(clock, () -> ALL_UNAUTHENTICATED);
  }

  /** What to tell the cycles of the user's next message; empty if it has none left. */
  public Optional<IntConsumer> ofUser(Impi impi) {
    return bill(users, impi);
  }

  /** An address may be forged, so unauthenticated senders also share a budget. */
  public Optional<IntConsumer> ofUnauthenticated(InetAddress address) {
    return bill(addresses, Prefix.ofHost(address))
        .flatMap(own -> bill(unauthenticated, this).map(own::andThen));
  }

  private static <K> Optional<IntConsumer> bill(TokenBuckets<K> buckets, K key) {
    return buckets.shortfall(key).isZero()
        ? Optional.of(cycles -> buckets.take(key, cycles))
        : Optional.empty();
  }
}
