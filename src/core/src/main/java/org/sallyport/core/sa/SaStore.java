package org.sallyport.core.sa;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.ContactKey;

/** Keeps the authenticated part of the table across restarts. Each method throws if it fails. */
public interface SaStore {
  /** Replaces what is stored for the phone. */
  void save(StoredPhone phone);

  void delete(ContactKey contactKey);

  /**
   * Completes once all earlier changes are on disk, as {@link org.sallyport.core.concurrent.Sync}
   * does.
   */
  CompletableFuture<Void> sync();

  /** A registered phone with its current set and, while that is unused, its old one. */
  record StoredPhone(UeContext ueContext, List<StoredSet> sets) {}

  /** One set. */
  record StoredSet(SaSet set, SaSetState state, Instant expires) {}
}
