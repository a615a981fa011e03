package org.sallyport.core.access;

import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Flow;
import org.sallyport.core.settings.AccessMechanism;

/**
 * A registration without SAs. It is tied to one TLS connection (TS 33.203 O.2.2), to a bearer's
 * address (TR 33.978 6.2.3.2), or to the address and port that it came from (TS 24.229 5.2.2.3).
 */
public record NonIpsecBinding(UeContext ueContext, AccessMechanism mechanism, Flow origin) {
  public NonIpsecBinding with(UeContext changed) {
    return new NonIpsecBinding(changed, mechanism, origin);
  }

  public ContactKey contactKey() {
    return ueContext.contactKey();
  }

  Impi impi() {
    return ueContext.impi();
  }
}
