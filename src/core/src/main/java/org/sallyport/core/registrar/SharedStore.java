package org.sallyport.core.registrar;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.identity.ContactKey;

/** A store that several S-CSCFs write. Each method throws if it fails. */
public interface SharedStore extends RegistrationStore {
  /** The revision of a contact that is not stored. */
  long ABSENT = -1;

  /** A contact as stored, with the number that its last change gave it. */
  record Revised(ContactRegistration registration, long revision) {}

  List<Revised> allRevised();

  Optional<Revised> find(ContactKey contactKey);

  Map<ContactKey, Long> revisions();

  /**
   * Stores it, or deletes one without bindings, and returns once that is on disk.
   *
   * @return false, with nothing changed, if the stored revision is not the one expected
   */
  boolean replace(long expected, Revised next);
}
