package org.sallyport.core.registrar;

import java.time.Instant;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Res;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;

/**
 * An AKA challenge that has not been answered. It holds neither CK nor IK.
 *
 * @param resynchronised true if its vector came from a resynchronisation
 */
public record Challenge(
    ContactKey contactKey,
    Impu impu,
    String callId,
    String nonce,
    Rand rand,
    Res xres,
    boolean resynchronised,
    Instant expires) {
  public Impi impi() {
    return contactKey.impi();
  }
}
