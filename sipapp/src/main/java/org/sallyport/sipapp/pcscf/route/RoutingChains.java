package org.sallyport.sipapp.pcscf.route;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.common.AnswerOptions;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HideServiceUnavailable;
import org.sallyport.sipapp.common.RequiredExtensions;
import org.sallyport.sipapp.pcscf.access.FirstHop;
import org.sallyport.sipapp.pcscf.access.SigcompCompartments;
import org.sallyport.sipapp.pcscf.access.StripNetworkHeaders;
import org.sallyport.sipapp.pcscf.access.StripUntrustedHeaders;
import org.sallyport.sipapp.pcscf.access.UeLocator;
import org.sallyport.sipapp.pcscf.call.CallTable;

/** The P-CSCF's interceptors for all but REGISTER, in their order (TS 24.229 5.2.6). */
public record RoutingChains(
    SettingsSource config,
    InstantSource clock,
    Journal journal,
    CoreTopology topology,
    Optional<SigcompCompartments> sigcomp,
    CallTable calls) {
  public Chain<OriginatingRequest> originating() {
    return new Chain<>(
        journal,
        List.of(
            new FirstHop(),
            RequiredExtensions.OF_PROXY,
            new AnswerOptions(config),
            new StripUntrustedHeaders(),
            new AssertIdentity(clock),
            new DialogParty(),
            new NoRegEventNotify(),
            new VerifyFrom(),
            new TrackCaller(config, clock, calls),
            new Emergency(config, journal, topology),
            new ServiceRoute(journal, topology),
            new ToCore(config, topology)));
  }

  public Chain<ChainResponse<OriginatingRequest>> originatingResponse() {
    return new Chain<>(
        journal,
        List.of(
            new RecordRouteForCaller(topology, sigcomp),
            new StripNetworkHeaders<>(),
            new HideServiceUnavailable<>(),
            calls::response));
  }

  public Chain<TerminatingRequest> terminating(RegEventSubscriber regEvent, UeLocator phones) {
    return new Chain<>(
        journal,
        List.of(
            new AnswerOptions(config),
            regEvent,
            new TrackDialogToUe(topology, calls),
            new FindUe(topology, phones),
            new TrackCallee(clock, calls),
            new ForwardToUe(topology, sigcomp)));
  }

  public Chain<ChainResponse<TerminatingRequest>> terminatingResponse() {
    return new Chain<>(
        journal,
        List.of(new AssertCalleeIdentity(clock), new HideServiceUnavailable<>(), calls::response));
  }
}
