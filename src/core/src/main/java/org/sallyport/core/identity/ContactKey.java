package org.sallyport.core.identity;

import java.util.Optional;

/**
 * Names one registered contact (TS 24.229 5.4.1.2.2). The P-CSCF's and the registrar's tables are
 * keyed by it.
 *
 * @param instance tells the contacts of one private identity apart. It is stored, and shown.
 */
public record ContactKey(Impi impi, String instance) implements Comparable<ContactKey> {
  private static final String EMERGENCY = "emergency";
  private static final String OF = " of ";

  /** The user's one contact that is neither a flow nor for emergencies. */
  public static ContactKey of(Impi impi) {
    return new ContactKey(impi, "");
  }

  public static ContactKey emergency(Impi impi) {
    return new ContactKey(impi, EMERGENCY);
  }

  /** RFC 5626 6. */
  public static ContactKey flow(Impi impi, String instanceId, long regId) {
    return new ContactKey(impi, "flow " + regId + OF + instanceId);
  }

  public boolean isEmergency() {
    return instance.equals(EMERGENCY);
  }

  public boolean isFlow() {
    return instance.contains(OF);
  }

  /** The device that a flow belongs to. */
  public Optional<String> instanceId() {
    return isFlow()
        ? Optional.of(instance.substring(instance.indexOf(OF) + OF.length()))
        : Optional.empty();
  }

  /** One text for both parts. Neither holds a line break. */
  public String text() {
    return instance.isEmpty() ? impi.value() : impi.value() + "\n" + instance;
  }

  public static ContactKey parse(String text) {
    String[] parts = text.split("\n", 2);
    return new ContactKey(new Impi(parts[0]), parts.length == 2 ? parts[1] : "");
  }

  @Override
  public int compareTo(ContactKey other) {
    int byImpi = impi.value().compareTo(other.impi.value());
    return byImpi != 0 ? byImpi : instance.compareTo(other.instance);
  }
}
