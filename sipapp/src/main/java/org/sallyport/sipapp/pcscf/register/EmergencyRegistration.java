package org.sallyport.sipapp.pcscf.register;

import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.access.AlternativeService;

/** Refuses an emergency registration that could not be served (TS 24.229 5.2.10.5). */
record EmergencyRegistration(SettingsSource config, Journal journal, CoreTopology topology)
    implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    if (!request.contactKey().isEmergency()) {
      return Step.NEXT;
    }
    if (config.get(SettingKeys.E_CSCF).isEmpty()) {
      Refusal why =
          new Refusal(
              AccessReason.EMERGENCY_REGISTRATION,
              "An emergency registration was turned away: the setting e-cscf is empty.");
      journal.refused(request.who(), why);
      return AlternativeService.EMERGENCY.send(request, why, topology);
    }
    boolean wouldDisplace =
        request.saSet().isEmpty()
            && request.mechanism != AccessMechanism.IPSEC
            && request
                .channel()
                .ueContext()
                .filter(phone -> !phone.contactKey().equals(request.contactKey()))
                .isPresent();
    if (wouldDisplace) {
      throw new Refusal(
          AccessReason.EMERGENCY_REGISTRATION,
          "Without IPsec, an emergency registration needs a connection or an address of its own.");
    }
    return Step.NEXT;
  }
}
