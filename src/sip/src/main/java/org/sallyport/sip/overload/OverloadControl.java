package org.sallyport.sip.overload;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transport.PeerChannel;

/** Stands between the transport policy and the servlet, and decides when a new request goes in. */
public interface OverloadControl {
  /** For a node that hears only from the core, where the P-CSCF has done this already. */
  OverloadControl OPEN =
      (request, arrival, channel) -> CompletableFuture.completedFuture(status -> {});

  /** Which queue a message waits in. The first is served first, and none can fill another. */
  enum Priority {
    SERVICE,
    REGISTRATION,
    UNAUTHENTICATED
  }

  /**
   * Is asked on the sockets' thread, before the transport policy, so it must be quick and change
   * nothing.
   */
  default Priority priority(SipMessage message, Flow arrival) {
    return message.method().equals("REGISTER") ? Priority.REGISTRATION : Priority.SERVICE;
  }

  /**
   * Is asked on the sockets' thread while unauthenticated requests wait too long. It tells the
   * journal itself.
   */
  default Optional<Refusal> shed(SipMessage message, Flow arrival) {
    return Optional.empty();
  }

  /** Is asked before {@link #enter} while calls wait too long. It tells the journal itself. */
  default Optional<Refusal> putOff(SipMessage request, Flow arrival, PeerChannel channel) {
    return Optional.empty();
  }

  /** Whether the connection must stay, however short of room we are. */
  default boolean needs(Flow connection) {
    return true;
  }

  /**
   * Sees neither ACK nor CANCEL.
   *
   * @return what is to be told the final status, or zero if there was none; or else a failure with
   *     the {@code Refusal} to answer with, which the journal has been told
   */
  CompletableFuture<IntConsumer> enter(SipMessage request, Flow arrival, PeerChannel channel);
}
