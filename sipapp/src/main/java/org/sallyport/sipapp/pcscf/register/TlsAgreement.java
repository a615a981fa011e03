package org.sallyport.sipapp.pcscf.register;

import java.util.Map;
import java.util.Optional;
import org.sallyport.core.access.NonIpsecChallenges;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.Negotiation;
import org.sallyport.core.secagree.MechanismList;
import org.sallyport.core.secagree.SecurityPolicy;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * Inside TLS the phone must repeat what sec-agree said in clear (TS 33.203 O.2.2; RFC 3329 2.3.1).
 */
record TlsAgreement(SettingsSource config, NonIpsecChallenges challenges)
    implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    if (!request.isOnTls() || request.tlsUser().isPresent()) {
      return Step.NEXT;
    }
    SecurityPolicy policy = config.get().securityPolicy();
    MechanismList offer = request.mechanisms("Security-Client");
    MechanismList repeated = request.mechanisms("Security-Verify");
    Optional<MechanismList> firstOffer =
        challenges
            .take(request.contactKey(), request.register().nonce(), request.source())
            .map(sent -> sent.offer().read());
    if (!repeated.isEmpty() || firstOffer.filter(first -> !first.isEmpty()).isPresent()) {
      Negotiation.verify(policy.announcement(), repeated, firstOffer.orElse(offer), offer);
    }
    // This holds even if the first REGISTER has been forgotten, or was never seen.
    if (!offer.signalling().isEmpty() && !policy.choosesTls(offer)) {
      throw new Refusal(
          AccessReason.SECURITY_CLIENT_MISMATCH,
          "Inside TLS the phone makes an offer that does not lead to TLS. Something on the path changed its first one.",
          Map.of("Security-Server", policy.announcement().toString()));
    }
    return Step.NEXT;
  }
}
