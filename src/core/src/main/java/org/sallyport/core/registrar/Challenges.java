package org.sallyport.core.registrar;

import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.identity.ContactKey;

/** The open challenges: one for each contact, and each good for one answer (TS 33.203 6.1.1). */
public final class Challenges {
  private final InstantSource clock;

  /** Oldest first. */
  private final Map<ContactKey, Challenge> open = new LinkedHashMap<>();

  public Challenges(InstantSource clock) {
    this.clock = clock;
  }

  /** Any earlier challenge of the contact is void. */
  public synchronized void issue(Challenge challenge) {
    open.remove(challenge.contactKey());
    open.put(challenge.contactKey(), challenge);
  }

  /** Uses up the challenge with this nonce, whatever the answer turns out to be. */
  public synchronized Optional<Challenge> take(ContactKey contactKey, String nonce) {
    Optional<Challenge> found =
        Optional.ofNullable(open.get(contactKey))
            .filter(known -> known.nonce().equals(nonce) && !hasExpired(known));
    found.ifPresent(known -> open.remove(contactKey));
    return found;
  }

  public synchronized boolean isOpen(ContactKey contactKey) {
    return open.containsKey(contactKey);
  }

  /** Removes those whose reg-await-auth timer has run out. */
  public synchronized List<Challenge> expire() {
    List<Challenge> expired = open.values().stream().takeWhile(this::hasExpired).toList();
    expired.forEach(challenge -> open.remove(challenge.contactKey()));
    return expired;
  }

  private boolean hasExpired(Challenge challenge) {
    return !challenge.expires().isAfter(clock.instant());
  }
}
