package org.sallyport.sipapp.pcscf.access;

import java.time.Duration;
import java.util.Optional;
import org.sallyport.core.access.UeContext;
import org.sallyport.sip.transport.PeerChannel;

/** A transaction's way to and from a phone. */
public sealed interface UeChannel extends PeerChannel permits SaChannel, NonIpsecChannel {
  /** The registered phone at the other end, if it may have service on this channel. */
  Optional<UeContext> ueContext();

  /** Whose dialogs the channel carries. */
  DialogOwner owner();

  /** TS 24.229 7.7: the air interface is slow. */
  @Override
  default Duration t1() {
    return Duration.ofSeconds(2);
  }
}
