package org.sallyport.core.registrar;

import org.sallyport.core.identity.ContactKey;

/** Keeps registrations across restarts. Each method throws if it fails. */
public interface RegistrationStore {
  void save(ContactRegistration registration);

  void delete(ContactKey contactKey);

  /** Returns once all earlier changes are on disk. */
  void awaitDisk();
}
