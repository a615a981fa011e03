package org.sallyport.sipapp.pcscf.register;

import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** A user has one registration, so an emergency one would take the place of the ordinary one. */
final class NoEmergencyRegistration implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    if (request
        .register()
        .contact()
        .flatMap(NameAddress::sipUri)
        .filter(uri -> uri.parameters().containsKey("sos"))
        .isPresent()) {
      throw new Refusal(
          AccessReason.EMERGENCY_REGISTRATION,
          "There is no emergency registration. An emergency call needs none.");
    }
    return Step.NEXT;
  }
}
