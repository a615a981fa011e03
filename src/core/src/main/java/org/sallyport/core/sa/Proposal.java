package org.sallyport.core.sa;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.Tunnel;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Flow;
import org.sallyport.core.secagree.IpsecOffer;
import org.sallyport.core.secagree.KeptOffer;
import org.sallyport.core.secagree.Mode;

/**
 * What SM1 asked for, kept until the challenge comes (TS 33.203 7.2).
 *
 * @param offer the entry that we chose
 * @param protectedBy the set that SM1 came on, if any
 */
public record Proposal(
    ContactKey contactKey,
    Flow origin,
    KeptOffer securityClient,
    IpsecOffer offer,
    @Nullable SaSetEntry protectedBy) {

  public Impi impi() {
    return contactKey.impi();
  }

  /** TS 33.203 7.1: the SAs take the addresses of SM1's packet. */
  InetAddress ueAddress() {
    return origin.remote().getAddress();
  }

  /** Null in transport mode. */
  @Nullable Tunnel tunnel() {
    return offer.mode() == Mode.UDP_TUNNEL ? new Tunnel(ueAddress()) : null;
  }

  InetAddress pcscfAddress() {
    return origin.local().getAddress();
  }
}
