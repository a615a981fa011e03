package org.sallyport.core.access;

import java.net.InetAddress;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.secagree.KeptOffer;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/** The latest challenge that has gone to each contact without SAs. */
public final class NonIpsecChallenges {
  private final InstantSource clock;
  private final Supplier<Settings> settings;

  /** Oldest first. */
  private final Map<ContactKey, Sent> open = new LinkedHashMap<>();

  /**
   * @param offer the Security-Client of the REGISTER that was challenged
   */
  public record Sent(String nonce, InetAddress ue, KeptOffer offer, Instant expires) {}

  public NonIpsecChallenges(InstantSource clock, Supplier<Settings> settings) {
    this.clock = clock;
    this.settings = settings;
  }

  public synchronized void add(ContactKey contactKey, Sent challenge) {
    Instant now = clock.instant();
    int limit = settings.get().get(SettingKeys.MAX_CHALLENGES);
    open.remove(contactKey);
    for (Iterator<Sent> oldest = open.values().iterator();
        oldest.hasNext() && (!oldest.next().expires().isAfter(now) || open.size() >= limit); ) {
      oldest.remove();
    }
    open.put(contactKey, challenge);
  }

  public synchronized boolean isOpen(ContactKey contactKey, String nonce, InetAddress ue) {
    return find(contactKey, nonce, ue).isPresent();
  }

  /** The challenge that this answers, if it went to the same address. It counts once. */
  public synchronized Optional<Sent> take(ContactKey contactKey, String nonce, InetAddress ue) {
    Optional<Sent> found = find(contactKey, nonce, ue);
    found.ifPresent(sent -> open.remove(contactKey));
    return found.filter(sent -> sent.expires().isAfter(clock.instant()));
  }

  private Optional<Sent> find(ContactKey contactKey, String nonce, InetAddress ue) {
    return Optional.ofNullable(open.get(contactKey))
        .filter(sent -> sent.nonce().equals(nonce) && sent.ue().equals(ue));
  }
}
