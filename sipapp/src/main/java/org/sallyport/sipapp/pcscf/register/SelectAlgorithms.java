package org.sallyport.sipapp.pcscf.register;

import java.util.Optional;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.Proposal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.secagree.IpsecOffer;
import org.sallyport.core.secagree.KeptOffer;
import org.sallyport.core.secagree.MechanismList;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Takes our first pair that SM1 offers (TS 33.203 7.2), if its port is free (7.1 rule 3). */
record SelectAlgorithms(SettingsSource config, SaTable table)
    implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    if (request.mechanism != AccessMechanism.IPSEC || request.negotiation().isPresent()) {
      return Step.NEXT;
    }
    MechanismList client = request.mechanisms("Security-Client");
    Optional<SaSetEntry> on = request.saSet();
    if (on.isPresent() && client.signalling().isEmpty()) {
      return Step.NEXT; // It can refresh or de-register, but cannot be challenged.
    }
    IpsecOffer offer = config.get().securityPolicy().in(request.mode).select(client);
    Proposal proposal =
        new Proposal(
            request.contactKey(),
            request.context().arrival(),
            KeptOffer.of(client),
            offer,
            on.orElse(null));
    // Some phones repeat the offer of the set that they are on. That matters only to a challenge.
    if (on.filter(entry -> entry.set().ue().equals(offer.end())).isEmpty()) {
      table.check(proposal);
    }
    request.proposal = Optional.of(proposal);
    return Step.NEXT;
  }
}
