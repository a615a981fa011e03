package org.sallyport.sipapp.pcscf.register;

import java.util.Map;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.MechanismList;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.pcscf.access.StripUntrustedHeaders;

/**
 * The one place that chooses among IPsec, TLS and Early IMS (TS 33.203 P.3; TR 33.978 6.2.6; RFC
 * 3329 2.3). A phone that asks for security is never given less.
 */
record ChooseMechanism(SettingsSource config) implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    request.mechanism = choose(request, config.get());
    return Step.NEXT;
  }

  private static AccessMechanism choose(RegisterRequest request, Settings settings) throws Refusal {
    if (request.saSet().isPresent()) {
      return AccessMechanism.IPSEC;
    }
    if (request.isOnTls()) {
      return AccessMechanism.TLS;
    }
    MechanismList offer = request.mechanisms("Security-Client").signalling();
    if (!offer.isEmpty() && settings.securityPolicy().agrees()) {
      return settings.securityPolicy().in(request.mode).choosesTls(offer)
          ? AccessMechanism.TLS
          : AccessMechanism.IPSEC;
    }
    return withoutAgreement(request, settings, !offer.isEmpty());
  }

  private static AccessMechanism withoutAgreement(
      RegisterRequest request, Settings settings, boolean offers) throws Refusal {
    boolean requires = lists(request, "Require") || lists(request, "Proxy-Require");
    boolean asksForNothing = !requires && !offers && request.register().credentials().isEmpty();
    if (asksForNothing && settings.takesEarlyImsFrom(request.source())) {
      return AccessMechanism.GIBA;
    }
    if (!requires && settings.allows(AccessMechanism.AKA_UNPROTECTED)) {
      return AccessMechanism.AKA_UNPROTECTED;
    }
    if (asksForNothing && settings.allows(AccessMechanism.GIBA)) {
      throw new Refusal(
          AccessReason.OUTSIDE_GIBA_NETWORKS,
          "The phone asks for Early IMS from "
              + Addresses.text(request.source())
              + ", which is not in the setting giba-networks.");
    }
    throw settings.securityPolicy().agrees()
        ? demand(request, settings, requires)
        : nothingToAgree(requires || offers);
  }

  private static Refusal demand(RegisterRequest request, Settings settings, boolean requires) {
    Map<String, String> headers =
        Map.of(
            "Require",
            StripUntrustedHeaders.SEC_AGREE,
            "Security-Server",
            settings.securityPolicy().announcement().toString());
    if (requires || lists(request, "Supported")) {
      return new Refusal(
          AccessReason.NO_SECURITY_CLIENT,
          "The phone knows sec-agree, but offers no Security-Client.",
          headers);
    }
    String cure =
        settings.allows(AccessMechanism.TLS)
            ? "Have it use TLS on port " + settings.get(SettingKeys.TLS_PORT)
            : "Switch IPsec on in it";
    return new Refusal(
        AccessReason.SEC_AGREE_REQUIRED,
        "The phone offers no security. "
            + cure
            + ", or add aka-unprotected to the setting mechanisms.",
        headers);
  }

  /** TR 33.978 6.2.6 cases 3 and 7. */
  private static Refusal nothingToAgree(boolean asksForAgreement) {
    return asksForAgreement
        ? new Refusal(
            AccessReason.SEC_AGREE_UNSUPPORTED,
            "The phone asks for sec-agree, and the setting mechanisms has nothing to agree on.",
            Map.of("Unsupported", StripUntrustedHeaders.SEC_AGREE))
        : new Refusal(
            AccessReason.ONLY_EARLY_IMS,
            "The REGISTER has an Authorization, and the setting mechanisms has only giba.");
  }

  private static boolean lists(RegisterRequest request, String header) {
    return request.message().entries(header).stream()
        .anyMatch(StripUntrustedHeaders.SEC_AGREE::equalsIgnoreCase);
  }
}
