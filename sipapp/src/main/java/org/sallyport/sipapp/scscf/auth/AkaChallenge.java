package org.sallyport.sipapp.scscf.auth;

import java.time.InstantSource;
import java.util.Map;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.Challenge;
import org.sallyport.core.registrar.Challenges;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.settings.SimAnswer;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Mar;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.Register;

/** Challenges a sender that has shown nothing, with a new vector (TS 24.229 5.4.1.2.1). */
record AkaChallenge(
    SettingsSource config,
    InstantSource clock,
    CoreTopology topology,
    Challenges challenges,
    HssClient hss)
    implements Interceptor<ScscfRegister> {
  static final String ALGORITHM = "AKAv1-MD5";

  @Override
  public Step intercept(ScscfRegister request) {
    if (request.authentication.isPresent()) {
      return Step.NEXT;
    }
    Register register = request.register();
    Mar mar =
        new Mar(
            register.impi(),
            register.impu(),
            topology.scscfName(),
            AuthScheme.AKA,
            1,
            request.resync);
    return Step.after(
        hss.ask(mar),
        maa -> challenge(request, maa.akaVector().orElseThrow(() -> refusal(mar, maa.result()))));
  }

  private Step challenge(ScscfRegister request, AuthenticationVector vector) {
    String nonce = AkaNonce.of(vector).text();
    challenges.issue(
        new Challenge(
            request.register().contactKey(),
            request.register().impu(),
            request.message().callId(),
            nonce,
            vector.rand(),
            vector.xres(),
            request.resync.isPresent(),
            clock.instant().plus(config.get(SettingKeys.REG_AWAIT_AUTH))));
    ChainResponse<?> response = request.createResponse(401);
    response.setHeader(
        "WWW-Authenticate",
        DigestParameters.EMPTY
            .with("realm", config.get(SettingKeys.DOMAIN))
            .with("nonce", nonce)
            .withToken("algorithm", ALGORITHM)
            .with("qop", "auth")
            .with("ck", vector.keys().ck().hex())
            .with("ik", vector.keys().ik().hex())
            .headerValue());
    return response.send();
  }

  private Refusal refusal(Mar mar, CxResult result) {
    boolean unsupported = result.equals(CxResult.AUTH_SCHEME_NOT_SUPPORTED);
    // Open5GS reports a bad AUTS as an unsupported scheme.
    if (mar.resync().isPresent()
        && (unsupported || result.equals(CxResult.AUTHORIZATION_REJECTED))) {
      return new Refusal(
          CoreReason.BAD_AUTS, "The HSS finds the SIM's AUTS false, and has kept its SQN.");
    }
    if (unsupported
        && config.get().allows(AccessMechanism.GIBA)
        && config.get(SettingKeys.GIBA_SIM_ANSWER) == SimAnswer.FALL_BACK) {
      // TR 33.978 6.2.6 case 5.
      return new Refusal(
          CoreReason.EARLY_SECURITY_REQUIRED,
          "The card cannot do AKA, so the phone is told to try Early IMS.",
          Map.of("Warning", "399 sallyport \"Early security required\""));
    }
    if (unsupported || result.isSuccess()) {
      return new Refusal(CoreReason.NO_AKA_KEYS, "The HSS has no AKA keys for " + mar.impi() + ".");
    }
    return HssClient.refusal(result, mar.impi(), mar.impu());
  }
}
