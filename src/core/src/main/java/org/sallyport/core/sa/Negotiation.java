package org.sallyport.core.sa;

import java.util.Map;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.MechanismList;

/** What a temporary set remembers of SM1 and SM6, to check SM7 against. */
public record Negotiation(
    Proposal proposal, MechanismList securityServer, String nonce, UeContext ueContext) {
  /** Both consistency checks of TS 33.203 7.2, on parsed values (RFC 3329 2.3.1). */
  public void verify(MechanismList securityVerify, MechanismList securityClient) throws Refusal {
    verify(
        securityServer,
        securityVerify,
        proposal.securityClient().read(securityClient),
        securityClient);
  }

  /** The same, for any mechanism. */
  public static void verify(
      MechanismList securityServer,
      MechanismList securityVerify,
      MechanismList firstOffer,
      MechanismList securityClient)
      throws Refusal {
    if (!securityVerify.signalling().equals(securityServer)) {
      throw new Refusal(
          AccessReason.SECURITY_VERIFY_MISMATCH,
          "Security-Verify is not the Security-Server that we sent. Something on the path changed it, or the phone copies it wrongly.",
          Map.of("Security-Server", securityServer.toString()));
    }
    if (!securityClient.signalling().equals(firstOffer.signalling())) {
      throw new Refusal(
          AccessReason.SECURITY_CLIENT_MISMATCH,
          "Security-Client is not that of the first REGISTER. Something on the path changed it, or the phone did.",
          Map.of("Security-Server", securityServer.toString()));
    }
  }
}
