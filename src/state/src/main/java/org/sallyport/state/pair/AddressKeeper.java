package org.sallyport.state.pair;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.time.TimeSource;
import org.sallyport.ipsec.linux.SharedAddresses;

/** Keeps the shared addresses on this machine for as long as its lease is good. */
final class AddressKeeper implements AutoCloseable {
  private static final Logger LOG = System.getLogger(AddressKeeper.class.getName());

  /** The last holder may answer ARP until its addresses expire, so we announce for longer. */
  private static final int ANNOUNCE_FOR_LIFETIMES = 3;

  private final SharedAddresses addresses;
  private final Duration lifetime;
  private final TimeSource time;
  private volatile Optional<String> fault = Optional.empty();
  private @Nullable Lease lease;
  private long heldAt;
  private long announceUntil;

  AddressKeeper(SharedAddresses addresses, Duration lifetime, TimeSource time) {
    this.addresses = addresses;
    this.lifetime = lifetime;
    this.time = time;
  }

  /** Why this machine could not serve on them. */
  Optional<String> fault() {
    return fault;
  }

  /** Adds them, and tells no neighbour until the lease serves. */
  synchronized void take(Lease acquired) throws IOException {
    addresses.hold(lifetime);
    lease = acquired;
    heldAt = time.nanoTime() - lifetime.toNanos();
  }

  synchronized void tick() {
    Optional<String> found = addresses.fault();
    try {
      if (lease != null && lease.isGood() && found.isEmpty()) {
        hold(lease.isServing());
      }
    } catch (IOException e) {
      found = Optional.of("The shared addresses cannot be held: " + e.getMessage() + ".");
    }
    if (!found.equals(fault)) {
      LOG.log(
          found.isPresent() ? Level.WARNING : Level.INFO,
          found.orElse("The links of the shared addresses are usable again."));
    }
    fault = found;
  }

  private void hold(boolean isServing) throws IOException {
    addresses.hold(lifetime);
    if (isServing) {
      long now = time.nanoTime();
      if (now - heldAt > Lease.GOOD_FOR.toNanos()) {
        announceUntil = now + ANNOUNCE_FOR_LIFETIMES * lifetime.toNanos();
      }
      heldAt = now;
      if (announceUntil - now > 0) {
        addresses.announce();
      }
    }
  }

  synchronized void release() {
    lease = null;
    try {
      addresses.release();
    } catch (IOException e) {
      LOG.log(Level.INFO, "The shared addresses are left to expire: " + e.getMessage());
    }
  }

  @Override
  public synchronized void close() {
    addresses.close();
  }
}
