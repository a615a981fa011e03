package org.sallyport.sipapp.pcscf.register;

import java.util.Optional;
import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * Tells the S-CSCF what we vouch for, in place of anything that the phone wrote (TS 33.203 P.3).
 */
record IntegrityProtected(SettingsSource config) implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) {
    Optional<DigestParameters> given = request.register().credentials();
    if (request.protection != IntegrityProtection.ABSENT) {
      DigestParameters credentials =
          given.orElseGet(
              () ->
                  DigestParameters.EMPTY
                      .with("username", request.impi().value())
                      .with("realm", config.get(SettingKeys.DOMAIN)));
      request.setHeader(
          "Authorization",
          credentials
              .with(IntegrityProtection.PARAMETER, request.protection.token())
              .headerValue());
    } else if (given.isPresent()) {
      request.setHeader(
          "Authorization", given.get().without(IntegrityProtection.PARAMETER).headerValue());
    } else if (request.mechanism == AccessMechanism.TLS) {
      // Or the S-CSCF would take a REGISTER without Authorization for Early IMS.
      request.prependHeader("P-Access-Network-Info", "unknown;network-provided");
    }
    return Step.NEXT;
  }
}
