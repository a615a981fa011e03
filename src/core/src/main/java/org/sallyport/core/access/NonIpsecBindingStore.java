package org.sallyport.core.access;

import org.sallyport.core.identity.Impi;

/** Keeps bindings across restarts. Each method throws if it fails. */
public interface NonIpsecBindingStore {
  void save(NonIpsecBinding binding);

  void delete(Impi impi);

  /** Returns once all earlier changes are on disk. */
  void sync();
}
