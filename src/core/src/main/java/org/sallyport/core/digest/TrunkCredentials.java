package org.sallyport.core.digest;

import java.util.Optional;
import org.sallyport.core.bytes.Secret;

/** The accounts with which we answer a next hop's challenge. It never blocks. */
@FunctionalInterface
public interface TrunkCredentials {
  Optional<Account> named(String name);

  /** A user name and its password. */
  record Account(String user, Password password) {}

  /** A trunk's password. */
  final class Password extends Secret {
    public static final int MAX_OCTETS = 256;

    public Password(byte[] octets) {
      super(octets, 1, MAX_OCTETS);
    }
  }
}
