package org.sallyport.sipapp.scscf.auth;

import java.util.Optional;
import org.sallyport.core.aka.Auts;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.Challenge;
import org.sallyport.core.registrar.Challenges;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Sar;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.scscf.registrar.Registrar;

/** The SIM has refused our challenge: its MAC (TS 33.203 6.1.2.2), or its SQN (6.1.3). */
record DeclinedChallenge(Challenges challenges, Registrar registrar)
    implements Interceptor<ScscfRegister> {
  @Override
  public Step intercept(ScscfRegister request) throws Refusal {
    Register register = request.register();
    Optional<Challenge> declined =
        register.declines()
            ? challenges.take(register.contactKey(), register.nonce())
            : Optional.empty();
    if (declined.isPresent()) {
      try {
        request.resync = Optional.of(resync(register.credential("auts"), declined.get()));
      } catch (Refusal refusal) {
        registrar.authenticationFailed(declined.get(), Sar.Type.AUTHENTICATION_FAILURE);
        throw refusal;
      }
    }
    return Step.NEXT;
  }

  private static Mar.Resync resync(String auts, Challenge declined) throws Refusal {
    if (auts.isEmpty()) {
      throw new Refusal(
          CoreReason.NETWORK_REJECTED,
          "The SIM rejects our challenge, so it and the HSS hold different keys. Check K, and whether OPc was entered as OP or OP as OPc.");
    }
    if (declined.resynchronised()) {
      throw new Refusal(
          CoreReason.RESYNCHRONISATION_LOOP,
          "The SIM still refuses the SQN after a resynchronisation. Check the AMF, and that no other HSS serves this SIM.");
    }
    try {
      // The RAND that we stored, never one from the phone's message.
      return new Mar.Resync(declined.rand(), Auts.fromBase64(auts));
    } catch (MalformedHeaderException e) {
      throw new Refusal(CoreReason.BAD_AUTS, "Authorization is malformed: " + e.getMessage() + ".");
    }
  }
}
