package org.sallyport.sipapp.pcscf.route;

import java.time.InstantSource;
import java.util.Optional;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.call.CallKey;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.DialledNumber;
import org.sallyport.sipapp.pcscf.access.EmergencyService;
import org.sallyport.sipapp.pcscf.call.CallTable;

/** Enters a phone's INVITE in the table of calls, and shows it the phone's later requests. */
record TrackCaller(SettingsSource config, InstantSource clock, CallTable calls)
    implements Interceptor<OriginatingRequest> {
  @Override
  public Step intercept(OriginatingRequest request) throws Refusal {
    if (request.isInDialog()) {
      return calls.inDialog(request, request.channel().owner().flowToken(), true);
    }
    Optional<String> ecscf = config.get(SettingKeys.E_CSCF);
    Optional<UeContext> phone = request.channel().ueContext();
    // Anybody could fill the records with emergency calls that we turn away.
    if (!request.is("INVITE") || (phone.isEmpty() && ecscf.isEmpty())) {
      return Step.NEXT;
    }
    Optional<String> service = EmergencyService.of(request.target, config.get());
    String destination =
        service.orElseGet(() -> DialledNumber.global(request.target, config.get()));
    calls.fromCaller(
        request,
        request.channel(),
        CallRecord.ofInvite(
                new CallKey(request.icid()),
                request.message().callId(),
                CallParty.here(
                    CallParties.asserted(request.message()),
                    phone.map(UeContext::impi),
                    request.source()),
                CallParty.elsewhere(destination),
                request.target,
                service.isPresent(),
                clock.instant())
            .routed(destination, service.flatMap(any -> ecscf).orElse("")));
    return Step.NEXT;
  }
}
