package org.sallyport.core.policy;

import java.net.InetAddress;
import java.util.Optional;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;

/**
 * A session that a policy function holds for us. These fields suffice to use it after a restart.
 *
 * @param handle the Session-Id on Rx, or the Location on N5
 * @param user empty for an emergency caller that is not registered
 */
public record PolicySession(
    PolicySessionKey key,
    PolicyInterface via,
    String handle,
    Optional<Impi> user,
    InetAddress ueAddress) {
  /** For the history. */
  public String who() {
    return user.map(Impi::value).orElseGet(() -> Addresses.text(ueAddress));
  }
}
