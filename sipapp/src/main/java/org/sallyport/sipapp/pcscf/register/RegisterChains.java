package org.sallyport.sipapp.pcscf.register;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.NonIpsecChallenges;
import org.sallyport.core.overload.RegisterConcurrencyLimiter;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.PeerMonitor;
import org.sallyport.sipapp.common.RequiredExtensions;
import org.sallyport.sipapp.common.TlsPort;
import org.sallyport.sipapp.pcscf.access.FirstHop;
import org.sallyport.sipapp.pcscf.access.SigcompCompartments;
import org.sallyport.sipapp.pcscf.access.StripNetworkHeaders;
import org.sallyport.sipapp.pcscf.access.StripUntrustedHeaders;
import org.sallyport.sipapp.pcscf.access.UeProbe;
import org.sallyport.sipapp.pcscf.call.CallHandling;
import org.sallyport.sipapp.pcscf.route.RegEventSubscriber;

/**
 * The P-CSCF's interceptors for a REGISTER and its responses, in their order (TS 33.203 7.2; TS
 * 24.229 5.2.2).
 */
public record RegisterChains(
    SettingsSource config,
    InstantSource clock,
    Journal journal,
    CoreTopology topology,
    SaTable table,
    NonIpsecBindings bindings,
    NonIpsecChallenges challenges,
    TlsPort tls,
    FlowLimit flows) {
  public Chain<RegisterRequest> request(
      Resolver resolver, UeProbe probe, RegisterConcurrencyLimiter concurrency) {
    return new Chain<>(
        journal,
        List.of(
            new FirstHop(),
            new ReadRegister(),
            new SameUser(),
            RequiredExtensions.OF_PROXY,
            new DetectNat(config),
            new ChooseMechanism(config),
            new EmergencyRegistration(config, journal, topology),
            flows,
            new SourceAddress(resolver),
            new RightSa(table),
            new ConsistencyChecks(),
            new SelectAlgorithms(config, table, probe, concurrency),
            new TlsIndicator(config, tls),
            new TlsAgreement(config, challenges),
            new AddressIndicator(challenges),
            new StripUntrustedHeaders(),
            new IntegrityProtected(config),
            new ToHomeNetwork(config, topology, bindings)));
  }

  public Chain<ChainResponse<RegisterRequest>> response(
      RegEventSubscriber regEvent,
      Optional<SigcompCompartments> sigcomp,
      PreviousHolders previousHolders,
      CallHandling calls,
      PeerMonitor homeNetwork) {
    return new Chain<>(
        journal,
        List.of(
            new ChallengeToPhone(config, clock, table, challenges),
            new HomeNetworkFailure(config, journal, homeNetwork),
            new FailedAuthentication(),
            new StripNetworkHeaders<>(),
            new CommitRegistration(
                config,
                clock,
                table,
                bindings,
                tls,
                regEvent,
                sigcomp,
                previousHolders,
                calls,
                flows,
                topology.peers())));
  }
}
