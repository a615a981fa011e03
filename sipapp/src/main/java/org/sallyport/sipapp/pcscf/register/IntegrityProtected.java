package org.sallyport.sipapp.pcscf.register;

import java.util.Optional;
import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.HeaderField;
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
      authorize(
          request,
          forHomeNetwork(credentials, request)
              .with(IntegrityProtection.PARAMETER, request.protection.token()));
    } else if (given.isPresent()) {
      authorize(request, given.get().without(IntegrityProtection.PARAMETER));
    }
    // Or the S-CSCF would take it for Early IMS, or for the AKA of a P-CSCF that marks nothing.
    if (request.mechanism == AccessMechanism.TLS
        && request.protection == IntegrityProtection.ABSENT
        && (given.isEmpty() || config.get().hasOtherHomeNetwork())) {
      request.prependHeader("P-Access-Network-Info", "unknown;network-provided");
    }
    return Step.NEXT;
  }

  private static void authorize(RegisterRequest request, DigestParameters credentials) {
    request.setHeader(HeaderField.of("Authorization", credentials.headerValue(), credentials));
  }

  /**
   * Kamailio's S-CSCF reads no indicator, so an answer that we do not vouch for must not reach it.
   * Without an algorithm it challenges with MD5, which gives no keys.
   */
  private DigestParameters forHomeNetwork(DigestParameters given, RegisterRequest request) {
    if (!config.get().hasOtherHomeNetwork() || !request.protection.isAka()) {
      return given;
    }
    DigestParameters named =
        given.has("algorithm") ? given : given.withToken("algorithm", "AKAv1-MD5");
    return request.protection == IntegrityProtection.NO && request.register().answers()
        ? named.without("nc", "cnonce", "qop").with("nonce", "").with("response", "")
        : named;
  }
}
