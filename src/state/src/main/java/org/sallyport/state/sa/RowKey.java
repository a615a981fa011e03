package org.sallyport.state.sa;

import jakarta.persistence.Embeddable;
import java.io.Serializable;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;

/**
 * Whose row it is. Each P-CSCF of a cluster has rows of its own, also for a phone that another has.
 *
 * @param node the P-CSCF's core address; empty outside a cluster
 */
@Embeddable
public record RowKey(String node, String impi, String instance) implements Serializable {
  RowKey(String node, ContactKey key) {
    this(node, key.impi().value(), key.instance());
  }

  ContactKey contactKey() {
    return new ContactKey(new Impi(impi), instance);
  }
}
