package org.sallyport.sipapp.pcscf.route;

import java.util.List;
import java.util.Optional;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.access.AlternativeService;
import org.sallyport.sipapp.pcscf.access.EmergencyService;

/** Sends an emergency request to the E-CSCF, or the phone to another network (TS 24.229 5.2.10). */
record Emergency(SettingsSource config, Journal journal, CoreTopology topology)
    implements Interceptor<OriginatingRequest> {

  @Override
  public Step intercept(OriginatingRequest request) throws Refusal {
    Optional<String> service = EmergencyService.of(request.target, config.get());
    EmergencyOnly.require(request, request.channel(), service.isPresent() || request.is("ACK"));
    if (service.isEmpty() || request.isInDialog() || request.is("ACK")) {
      return Step.NEXT;
    }
    Optional<String> ecscf = config.get(SettingKeys.E_CSCF);
    if (ecscf.isEmpty()) {
      return redirect(request);
    }
    request.target = service.get();
    request.route = List.of(NameAddress.parse(SipUri.looseRoute(ecscf.get())));
    return Step.NEXT;
  }

  private Step redirect(OriginatingRequest request) {
    Refusal why =
        new Refusal(
            AccessReason.EMERGENCY_NOT_SERVED,
            "An emergency call was turned away: the setting e-cscf is empty.");
    journal.refused(request.who(), why);
    return AlternativeService.EMERGENCY.send(request, why, topology);
  }
}
