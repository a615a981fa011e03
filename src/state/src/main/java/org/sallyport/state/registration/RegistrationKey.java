package org.sallyport.state.registration;

import jakarta.persistence.Embeddable;
import java.io.Serializable;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;

/** Whose row it is: a {@link ContactKey}, as columns. */
@Embeddable
public record RegistrationKey(String impi, String instance) implements Serializable {
  RegistrationKey(ContactKey key) {
    this(key.impi().value(), key.instance());
  }

  ContactKey contactKey() {
    return new ContactKey(new Impi(impi), instance);
  }
}
