package org.sallyport.sipapp.scscf.auth;

import java.util.List;
import java.util.Locale;
import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.AuthScheme;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.Register;

/** Reads from the P-CSCF's marks how the user is to be authenticated (TS 33.203 P.4.2). */
record ChooseScheme(SettingsSource config, CoreTopology topology)
    implements Interceptor<ScscfRegister> {
  @Override
  public Step intercept(ScscfRegister request) {
    Register register = request.register();
    boolean otherAccess =
        request.message().entries("P-Access-Network-Info").stream()
            .anyMatch(entry -> entry.contains("network-provided") && !entry.startsWith("3GPP"));
    request.isUnmarked = !otherAccess && isFromUnmarkingPcscf(request);
    if (register.protection().isAka() || request.isUnmarked) {
      request.scheme = AuthScheme.AKA;
    } else if (register.credentials().isEmpty()
        && !otherAccess
        && config.get().allows(AccessMechanism.GIBA)) {
      request.scheme = AuthScheme.EARLY_IMS;
    } else {
      request.scheme = AuthScheme.SIP_DIGEST;
    }
    return Step.NEXT;
  }

  /**
   * Kamailio's adds no indicator. Ours leaves it out only for SIP Digest, whose phone is on TLS.
   */
  private boolean isFromUnmarkingPcscf(ScscfRegister request) {
    SipMessage message = request.message();
    List<String> vias = message.entries("Via");
    return request
            .register()
            .credentials()
            .filter(given -> !given.has(IntegrityProtection.PARAMETER))
            .isPresent()
        && !vias.get(vias.size() - 1).toUpperCase(Locale.ROOT).contains("/TLS")
        && !topology.isThroughOurPcscf(message.addresses("Path"));
  }
}
