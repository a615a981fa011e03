package org.sallyport.sipapp.scscf.auth;

import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.digest.AuthenticationInfo;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.AuthenticationResult;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.Mar;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.common.Register;

/** A REGISTER at the S-CSCF. */
public final class ScscfRegister extends ChainRequest {
  final Instant arrived;
  AuthScheme scheme = AuthScheme.AKA;

  /** Its P-CSCF does AKA, and says nothing of how the REGISTER was protected. */
  boolean isUnmarked;

  /** Set once the sender has shown who it is. */
  Optional<AuthenticationResult> authentication = Optional.empty();

  /** That proof is of an earlier REGISTER. */
  boolean isRefresh;

  Optional<Mar.Resync> resync = Optional.empty();
  Optional<AuthenticationInfo> authenticationInfo = Optional.empty();
  Duration granted = Duration.ZERO;

  Consumer<Refusal> afterRefusal = refusal -> {};

  private @Nullable Register register;

  public ScscfRegister(SipServletRequest request, Instant arrived) {
    super(request);
    this.arrived = arrived;
  }

  @Override
  public void refuse(Refusal refusal) {
    super.refuse(refusal);
    afterRefusal.accept(refusal);
  }

  InetAddress requirePhoneAddress() throws Refusal {
    return phoneAddress()
        .orElseThrow(
            () -> new Refusal(CoreReason.MALFORMED_REGISTER, "The phone's Via has no address."));
  }

  void read() throws Refusal {
    register = Register.of(message());
    attributeTo(register.impi());
  }

  void cameByFlowOf(ContactKey holder) {
    register = register().onFlowOf(holder);
  }

  Register register() {
    return Objects.requireNonNull(register);
  }
}
