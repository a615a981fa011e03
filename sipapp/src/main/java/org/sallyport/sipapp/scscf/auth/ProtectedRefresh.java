package org.sallyport.sipapp.scscf.auth;

import java.time.Duration;
import java.util.Optional;
import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.AuthenticationResult;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.Reauthentication;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.scscf.registrar.Registrar;

/** A REGISTER that the P-CSCF vouches for need not be challenged (TS 33.203 7.4.0, O.4.3). */
record ProtectedRefresh(SettingsSource config, Registrations registrations)
    implements Interceptor<ScscfRegister> {
  @Override
  public Step intercept(ScscfRegister request) throws Refusal {
    Register register = request.register();
    IntegrityProtection protection = register.protection();
    if (request.authentication.isPresent() || request.resync.isPresent()) {
      return Step.NEXT;
    }
    Optional<ContactRegistration> known = registrations.of(register.contactKey());
    if (known.isEmpty() && protection == IntegrityProtection.YES) {
      throw Registrar.noRegistration();
    }
    boolean isRetransmitted = known.filter(user -> isRetransmission(request, user)).isPresent();
    // Only the P-CSCF, and the flow, that made a registration can change it by a mark.
    request.authentication =
        known
            .filter(
                user ->
                    register.contacts().isEmpty()
                        || user.path().equals(request.message().entries("Path")))
            .filter(user -> !user.authentication().isSameAs(AuthenticationResult.UNVOUCHED))
            .map(ContactRegistration::authentication)
            .filter(
                authentication ->
                    protection.refreshes(authentication.mechanism())
                        && stillServes(authentication, register, isRetransmitted));
    request.isRefresh = request.authentication.isPresent();
    if (isRetransmitted && request.isRefresh) {
      request.granted = Duration.ZERO;
    }
    return Step.NEXT;
  }

  /**
   * Whether the binding was made by this very REGISTER. A restart forgets transactions, so the
   * phone's retransmission gets here. It is owed its 200, and no more time.
   */
  private static boolean isRetransmission(ScscfRegister request, ContactRegistration user) {
    SipMessage message = request.message();
    return user.binding(request.register().impu())
        .filter(
            made ->
                made.callId().equals(message.callId())
                    && made.sequence() == Long.parseLong(message.sequence()))
        .isPresent();
  }

  private boolean stillServes(
      AuthenticationResult authentication, Register register, boolean isRetransmitted) {
    // Another nonce would be that of a temporary set, whose holder has proved nothing yet.
    boolean repeatsNonce =
        register.nonce().equals(authentication.nonce())
            || (register.nonce().isEmpty()
                && authentication.mechanism() != AccessMechanism.AKA_UNPROTECTED);
    boolean isDue =
        authentication.spent() || config.get(SettingKeys.REAUTHENTICATE) == Reauthentication.ALWAYS;
    return repeatsNonce && (register.deregisters() || isRetransmitted || !isDue);
  }
}
