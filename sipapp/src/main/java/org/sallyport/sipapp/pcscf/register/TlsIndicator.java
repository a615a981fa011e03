package org.sallyport.sipapp.pcscf.register;

import java.time.Duration;
import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.net.Flow;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.common.TlsPort;

/** What a TLS session vouches for (TS 33.203 O.2.2, O.4.3). Outside TLS, nothing (O.1). */
record TlsIndicator(SettingsSource config, TlsPort tls) implements Interceptor<RegisterRequest> {
  /** For the refusal to leave before the connection closes. */
  private static final Duration CLOSE_DELAY = Duration.ofSeconds(1);

  @Override
  public Step intercept(RegisterRequest request) {
    if (request.mechanism != AccessMechanism.TLS) {
      return Step.NEXT;
    }
    Register register = request.register();
    request.protection = IntegrityProtection.ABSENT;
    if (request.tlsUser().isPresent()) {
      request.protection =
          register.credentials().isPresent()
              ? IntegrityProtection.TLS_YES
              : IntegrityProtection.ABSENT;
    } else if (request.isOnTls()) {
      Flow connection = request.context().arrival();
      tls.hold(connection, config.get(SettingKeys.TLS_PATIENCE));
      request.onAuthenticationFailure = () -> tls.release(connection, CLOSE_DELAY); // O.3
      request.protection =
          register.answers() ? IntegrityProtection.TLS_PENDING : IntegrityProtection.ABSENT;
    }
    return Step.NEXT;
  }
}
