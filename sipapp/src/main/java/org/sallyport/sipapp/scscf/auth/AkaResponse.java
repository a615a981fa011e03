package org.sallyport.sipapp.scscf.auth;

import java.util.Optional;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.AuthenticationResult;
import org.sallyport.core.registrar.Challenge;
import org.sallyport.core.registrar.Challenges;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.Sar;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.scscf.registrar.Registrar;

/** Checks the answer to a challenge (TS 24.229 5.4.1.2.2; RFC 3310 3.3). There is one try. */
record AkaResponse(Challenges challenges, Registrar registrar)
    implements Interceptor<ScscfRegister> {
  @Override
  public Step intercept(ScscfRegister request) throws Refusal {
    Register register = request.register();
    Optional<AccessMechanism> mechanism = register.protection().answering();
    Optional<Challenge> answered =
        request.scheme == AuthScheme.AKA
                && (mechanism.isPresent() || request.isUnmarked)
                && register.answers()
            ? challenges.take(register.contactKey(), register.nonce())
            : Optional.empty();
    if (answered.isEmpty()) {
      return Step.NEXT;
    }
    Optional<String> fault = fault(request, answered.get());
    if (fault.isPresent()) {
      // TS 33.203 6.1.1: anybody can fail in a user's name, so a registration stays.
      registrar.authenticationFailed(answered.get(), Sar.Type.AUTHENTICATION_FAILURE);
      throw new Refusal(CoreReason.WRONG_RESPONSE, fault.get());
    }
    request.authentication =
        Optional.of(
            mechanism
                .map(proven -> AuthenticationResult.answering(proven, register.nonce()))
                .orElse(AuthenticationResult.UNVOUCHED));
    return Step.NEXT;
  }

  private static Optional<String> fault(ScscfRegister request, Challenge challenge) {
    Register register = request.register();
    if (!request.message().callId().equals(challenge.callId())) {
      return Optional.of("The answer has another Call-ID than the challenge.");
    }
    String algorithm = register.credential("algorithm");
    if (!algorithm.isEmpty() && !algorithm.equalsIgnoreCase(AkaChallenge.ALGORITHM)) {
      return Optional.of("The answer is not for " + AkaChallenge.ALGORITHM + ".");
    }
    try {
      return DigestHash.MD5.verifies(
              challenge.xres().bytes(), "REGISTER", register.credentials().orElseThrow())
          ? Optional.empty()
          : Optional.of(
              "The response does not fit XRES. The phone must digest the raw octets of RES, zeros and all.");
    } catch (MalformedHeaderException e) {
      return Optional.of("The answer is incomplete: " + e.getMessage() + ".");
    }
  }
}
