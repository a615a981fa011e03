package org.sallyport.core.identity;

import java.util.Comparator;

/**
 * Names one registered contact (TS 24.229 5.4.1.2.2). The P-CSCF's and the registrar's tables are
 * keyed by it.
 *
 * @param instance tells the contacts of one private identity apart
 */
public record ContactKey(Impi impi, String instance) implements Comparable<ContactKey> {
  private static final Comparator<ContactKey> ORDER =
      Comparator.<ContactKey, String>comparing(key -> key.impi.value())
          .thenComparing(ContactKey::instance);

  /** A user has one contact, so each REGISTER and each stored row has this key. */
  public static ContactKey of(Impi impi) {
    return new ContactKey(impi, "");
  }

  @Override
  public int compareTo(ContactKey other) {
    return ORDER.compare(this, other);
  }
}
