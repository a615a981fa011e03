package org.sallyport.sipapp.scscf.auth;

import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.AuthScheme;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;

/** Reads from the P-CSCF's marks how the user is to be authenticated (TS 33.203 P.4.2). */
record ChooseScheme(SettingsSource config) implements Interceptor<ScscfRegister> {
  @Override
  public Step intercept(ScscfRegister request) {
    Register register = request.register();
    boolean otherAccess =
        request.message().entries("P-Access-Network-Info").stream()
            .anyMatch(entry -> entry.contains("network-provided") && !entry.startsWith("3GPP"));
    if (register.protection().isAka()) {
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
}
