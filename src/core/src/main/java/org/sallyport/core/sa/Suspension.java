package org.sallyport.core.sa;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Lets a challenge have the ports and SPIs of a set whose phone has stopped answering. The set is
 * only suspended, since anybody can ask for a challenge: it serves again unless the newcomer
 * authenticates.
 */
record Suspension(SaBackend backend, SpiPortAllocator allocator) {
  /** How long a set counts as unreachable after a probe, and how long the newcomer has for SM7. */
  static final Duration LIMIT = Duration.ofSeconds(32);

  private static final Duration RETRY = Duration.ofSeconds(1);

  void suspend(SaSetEntry entry, Instant now) throws SaBackend.Failure {
    entry.suspend(now.plus(RETRY));
    try {
      backend.suspend(entry.set());
    } catch (SaBackend.Failure e) {
      entry.suspend(null);
      throw e;
    }
    allocator.release(entry);
  }

  /** Resumes the set if its place is free again. False if it can never serve again. */
  boolean resumeIfFree(SaSetEntry entry, Instant now) throws SaBackend.Failure {
    entry.suspend(now.plus(RETRY));
    Optional<SaSetEntry> holder = allocator.reclaim(entry);
    if (holder.isPresent()) {
      return !holder.get().isAuthenticated();
    }
    boolean resumed = false;
    try {
      resumed = backend.resume(entry.set());
    } finally {
      if (resumed) {
        entry.suspend(null);
      } else {
        allocator.release(entry);
      }
    }
    return resumed;
  }
}
