package org.sallyport.core.access;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.text.Words;

/** What the P-CSCF vouches for in {@code integrity-protected} (TS 24.229 7.2A.2). */
public enum IntegrityProtection {
  /** No indicator at all: Early IMS, or SIP Digest with nothing to vouch for. */
  ABSENT(null, false, false),
  /** AKA with nothing to vouch for. */
  NO(null, false, false),
  /** An answer, inside TLS that is tied to no user yet. */
  TLS_PENDING(AccessMechanism.TLS, true, false),
  /** Inside TLS that is tied to this user. */
  TLS_YES(AccessMechanism.TLS, true, true),
  /** On the SAs of the challenge that it answers, or of the latest authentication. */
  YES(AccessMechanism.IPSEC, true, true),
  /** An answer from the address that a challenge without SAs went to. */
  IP_ASSOC_PENDING(AccessMechanism.AKA_UNPROTECTED, true, false),
  /** From the address and port that the user is registered at. */
  IP_ASSOC_YES(AccessMechanism.AKA_UNPROTECTED, false, true);

  public static final String PARAMETER = "integrity-protected";

  private final @Nullable AccessMechanism mechanism;
  private final boolean mayAnswer;
  private final boolean mayRefresh;
  private final String token = Words.of(name());

  IntegrityProtection(@Nullable AccessMechanism mechanism, boolean mayAnswer, boolean mayRefresh) {
    this.mechanism = mechanism;
    this.mayAnswer = mayAnswer;
    this.mayRefresh = mayRefresh;
  }

  public static IntegrityProtection of(String token) {
    for (IntegrityProtection known : values()) {
      if (known.token.equals(token)) {
        return known;
      }
    }
    return ABSENT;
  }

  public boolean vouches() {
    return mechanism != null;
  }

  public boolean isAka() {
    return this != ABSENT && mechanism != AccessMechanism.TLS;
  }

  public String token() {
    return token;
  }

  /** The mechanism that a right answer proves. Empty if the REGISTER cannot answer at all. */
  public Optional<AccessMechanism> answering() {
    return Optional.ofNullable(mayAnswer ? mechanism : null);
  }

  /** Whether the P-CSCF knows the sender from an authentication, finished or not. */
  public boolean isEstablished() {
    return mayRefresh;
  }

  /** Whether it may stand in for an authentication, in a registration made this way. */
  public boolean refreshes(AccessMechanism registered) {
    return mayRefresh && registered == mechanism;
  }
}
