package org.sallyport.core.registrar;

import org.sallyport.core.identity.Impi;

/** Keeps registrations across restarts. Each method throws if it fails. */
public interface RegistrationStore {
  void save(ContactRegistration registration);

  void delete(Impi impi);

  /** Returns once all earlier changes are on disk. */
  void sync();
}
