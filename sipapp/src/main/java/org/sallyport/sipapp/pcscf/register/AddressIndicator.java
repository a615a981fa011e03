package org.sallyport.sipapp.pcscf.register;

import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.access.NonIpsecChallenges;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;

/**
 * For AKA alone, a REGISTER is known only by its address and port (TS 24.229 5.2.2.3). For Early
 * IMS we vouch for nothing but the address that we have put in Via (TR 33.978 6.2.3.2).
 */
record AddressIndicator(NonIpsecChallenges challenges) implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) {
    if (request.mechanism == AccessMechanism.GIBA) {
      request.protection = IntegrityProtection.ABSENT;
    } else if (request.mechanism == AccessMechanism.AKA_UNPROTECTED) {
      request.protection = byAddress(request);
    }
    return Step.NEXT;
  }

  private IntegrityProtection byAddress(RegisterRequest request) {
    Register register = request.register();
    // A challenge that offered SAs is not among these, so its answer cannot be taken in clear.
    if (register.answers()
        && challenges.take(request.contactKey(), register.nonce(), request.source()).isPresent()) {
      return IntegrityProtection.IP_ASSOC_PENDING;
    }
    boolean known =
        request
            .channel()
            .ueContext()
            .filter(phone -> phone.impi().equals(request.impi()))
            .isPresent();
    return known ? IntegrityProtection.IP_ASSOC_YES : IntegrityProtection.NO;
  }
}
