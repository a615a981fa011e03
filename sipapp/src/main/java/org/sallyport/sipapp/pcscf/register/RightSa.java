package org.sallyport.sipapp.pcscf.register;

import java.util.Optional;
import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.Negotiation;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.secagree.Mode;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;

/**
 * The answer to a challenge belongs on that challenge's SAs, and nothing else does (TS 33.203
 * 7.4.2a). Only that answer, and a REGISTER on the latest SAs, count as protected (6.1.5).
 */
record RightSa(SaTable table) implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    Register register = request.register();
    Optional<SaSetEntry> set = request.ownSet();
    Optional<Negotiation> negotiation = request.negotiation();
    if (negotiation.isPresent()) {
      if (set.isEmpty()) {
        throw new Refusal(
            AccessReason.NO_CHALLENGE_ANSWER,
            "The REGISTER came on new SAs, and is for another contact than theirs.");
      }
      table.answered(set.get());
      if (request.mode == Mode.UDP_TUNNEL) {
        table.learnNatPort(set.get());
      }
      if (!register.answers() || !register.nonce().equals(negotiation.get().nonce())) {
        throw new Refusal(
            AccessReason.NO_CHALLENGE_ANSWER,
            "The REGISTER came on new SAs, and does not answer their challenge.");
      }
      request.protection = IntegrityProtection.YES;
      return Step.NEXT;
    }
    if (register.declines()) {
      table.rejected(request.contactKey(), register.nonce()); // 7.3.1.2, 7.3.1.3
    } else if (set.isPresent()
        && table.challengedWith(request.contactKey(), register.nonce()).isPresent()) {
      throw new Refusal(
          AccessReason.WRONG_SA,
          "The answer to a challenge came on the old SAs, not on the new ones.");
    }
    if (set.filter(entry -> entry.state() == SaSetState.CURRENT).isPresent()) {
      request.protection = IntegrityProtection.YES;
    }
    return Step.NEXT;
  }
}
