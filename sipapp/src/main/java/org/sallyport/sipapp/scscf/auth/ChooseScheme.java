package org.sallyport.sipapp.scscf.auth;

import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.AuthScheme;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;

/** Reads from the P-CSCF's marks how the user is to be authenticated (TS 33.203 P.4.2). */
public record ChooseScheme(SettingsSource config) implements Interceptor<ScscfRegister> {
  @Override
  public Step intercept(ScscfRegister handling) {
    Register register = handling.register();
    boolean otherAccess =
        handling.original().entries("P-Access-Network-Info").stream()
            .anyMatch(entry -> entry.contains("network-provided") && !entry.startsWith("3GPP"));
    if (register.protection().isAka()) {
      handling.scheme = AuthScheme.AKA;
    } else if (register.credentials().isEmpty()
        && !otherAccess
        && config.get().allows(AccessMechanism.GIBA)) {
      handling.scheme = AuthScheme.EARLY_IMS;
    } else {
      handling.scheme = AuthScheme.SIP_DIGEST;
    }
    return Step.NEXT;
  }
}
