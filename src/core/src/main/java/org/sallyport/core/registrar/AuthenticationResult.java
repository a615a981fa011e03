package org.sallyport.core.registrar;

import java.net.InetAddress;
import java.util.Optional;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.settings.AccessMechanism;

/**
 * How a user last authenticated.
 *
 * @param nonce that of the challenge, which refreshes repeat; empty for Early IMS
 * @param bearer for Early IMS, the addresses that the user's requests must come from
 * @param spent true if the next REGISTER must authenticate again
 */
public record AuthenticationResult(
    AccessMechanism mechanism, String nonce, Optional<Prefix> bearer, boolean spent) {
  /**
   * By AKA, through a P-CSCF that vouches for nothing. Its phones could write any indicator
   * themselves, so none stands in for the next authentication. No nonce has a space.
   */
  public static final AuthenticationResult UNVOUCHED =
      answering(AccessMechanism.IPSEC, "not vouched for");

  public static AuthenticationResult answering(AccessMechanism mechanism, String nonce) {
    return new AuthenticationResult(mechanism, nonce, Optional.empty(), false);
  }

  public static AuthenticationResult from(Prefix bearer) {
    return new AuthenticationResult(AccessMechanism.GIBA, "", Optional.of(bearer), false);
  }

  public AuthenticationResult spend() {
    return new AuthenticationResult(mechanism, nonce, bearer, true);
  }

  /** Whether both stem from one authentication. */
  public boolean isSameAs(AuthenticationResult other) {
    return spend().equals(other.spend());
  }

  /** TR 33.978 6.2.3.4. Under any other mechanism, the P-CSCF has made sure of the sender. */
  public boolean admits(Optional<InetAddress> source) {
    return bearer.isEmpty() || source.filter(bearer.get()::contains).isPresent();
  }
}
