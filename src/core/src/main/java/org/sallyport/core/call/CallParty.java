package org.sallyport.core.call;

import java.net.InetAddress;
import java.util.Optional;
import org.sallyport.core.identity.Impi;

/**
 * One end of a call.
 *
 * @param identity the asserted URI, or the best that is known; at most {@link CallRecord#MAX_TEXT}
 * @param user empty unless it is a phone that is registered at this P-CSCF
 * @param address empty unless it is a phone at this P-CSCF
 * @param bearerDetail the policy function's answer, or empty
 */
public record CallParty(
    String identity,
    Optional<Impi> user,
    Optional<InetAddress> address,
    BearerFate bearer,
    String bearerDetail) {
  /** A party that is not at this P-CSCF. */
  public static CallParty elsewhere(String identity) {
    return new CallParty(
        CallRecord.cut(identity), Optional.empty(), Optional.empty(), BearerFate.NONE, "");
  }

  /** A phone at this P-CSCF. */
  public static CallParty here(String identity, Optional<Impi> user, InetAddress address) {
    return new CallParty(CallRecord.cut(identity), user, Optional.of(address), BearerFate.NONE, "");
  }

  public CallParty with(BearerFate fate, String detail) {
    return new CallParty(identity, user, address, fate, detail);
  }
}
