package org.sallyport.sip.message;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Values that cannot be guessed, for branches, tags, Call-IDs and charging. */
public final class Tokens {
  private static final SecureRandom RANDOM = new SecureRandom();

  private Tokens() {}

  public static String next() {
    byte[] octets = new byte[12];
    RANDOM.nextBytes(octets);
    return HexFormat.of().formatHex(octets);
  }
}
