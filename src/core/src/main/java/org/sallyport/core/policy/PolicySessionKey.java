package org.sallyport.core.policy;

import java.util.HexFormat;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;

/**
 * Our name for a policy session. It travels in the Session-Id or the notifUri, so that the policy
 * function's requests find their session after a restart. It cannot be guessed.
 */
public record PolicySessionKey(String text) {
  private static final int OCTETS = 12;
  private static final Pattern FORM = Pattern.compile("[0-9a-f]{24}");

  public static PolicySessionKey random(RandomGenerator random) {
    byte[] octets = new byte[OCTETS];
    random.nextBytes(octets);
    return new PolicySessionKey(HexFormat.of().formatHex(octets));
  }

  public static Optional<PolicySessionKey> tryParse(String text) {
    return Optional.of(text).filter(FORM.asMatchPredicate()).map(PolicySessionKey::new);
  }

  @Override
  public String toString() {
    return text;
  }
}
