package org.sallyport.core.access;

import java.util.concurrent.CompletableFuture;
import org.sallyport.core.identity.ContactKey;

/** Keeps bindings across restarts. Each method throws if it fails. */
public interface NonIpsecBindingStore {
  void save(NonIpsecBinding binding);

  void delete(ContactKey contactKey);

  /**
   * Completes once all earlier changes are on disk, as {@link org.sallyport.core.concurrent.Sync}
   * does.
   */
  CompletableFuture<Void> sync();

  /** Whether a phone on TLS is stored too, so that another node can reset its connection. */
  default boolean keepsTls() {
    return false;
  }
}
