package org.sallyport.sipapp.scscf.auth;

import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Consumer;
import org.sallyport.core.digest.DigestLockout;
import org.sallyport.core.digest.Nonces;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.Challenges;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.RequiredExtensions;
import org.sallyport.sipapp.scscf.registrar.NetworkActions;
import org.sallyport.sipapp.scscf.registrar.Registrar;

/** The S-CSCF's interceptors for a REGISTER, in their order (TS 33.203 6.1; TS 24.229 5.4.1). */
public final class RegisterChain {
  private RegisterChain() {}

  /**
   * @param senderCheck comes first
   */
  public static Chain<ScscfRegister> of(
      SettingsSource config,
      InstantSource clock,
      Journal journal,
      CoreTopology topology,
      Interceptor<ChainRequest> senderCheck,
      Registrar registrar,
      NetworkActions actions,
      Consumer<Binding> onRegistered) {
    Registrations registrations = registrar.registrations();
    Challenges challenges = registrar.challenges();
    HssClient hss = registrar.hss();
    return new Chain<>(
        journal,
        List.of(
            senderCheck,
            new ValidateRegister(registrations),
            RequiredExtensions.OF_REGISTRAR,
            new RemovedSubscriber(actions),
            new ExpiryLimits(config),
            new ChooseScheme(config, topology),
            new DeclinedChallenge(challenges, registrar),
            new AkaResponse(challenges, registrar),
            new ProtectedRefresh(config, registrations),
            new BearerCheck(topology, registrations, hss),
            new SipDigest(
                config,
                topology,
                registrations,
                hss,
                new Nonces(clock, new SecureRandom()),
                new DigestLockout(clock)),
            new AkaChallenge(config, clock, topology, challenges, hss),
            new Bind(
                clock,
                topology,
                registrar,
                registrar.notifier().servers(),
                actions,
                onRegistered)));
  }
}
