package org.sallyport.container;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import org.sallyport.container.message.Envelope;
import org.sallyport.core.reason.Refusal;

/** Stands between the gate and the container, and decides when a new request goes in. */
public interface Admission {
  /** For a node that hears only from the core, where the P-CSCF has done this already. */
  Admission OPEN = (request, arrival, leg) -> CompletableFuture.completedFuture(status -> {});

  /** Which queue a message waits in. The first is served first, and none can fill another. */
  enum Rank {
    SERVICE,
    REGISTRATION,
    STRANGER
  }

  /** Is asked on the sockets' thread, before the gate, so it must be quick and change nothing. */
  default Rank rank(Envelope message, Link arrival) {
    return message.method().equals("REGISTER") ? Rank.REGISTRATION : Rank.SERVICE;
  }

  /** Is asked on the sockets' thread while strangers wait too long. It tells the journal itself. */
  default Optional<Refusal> shed(Envelope message, Link arrival) {
    return Optional.empty();
  }

  /** Is asked before {@link #enter} while calls wait too long. It tells the journal itself. */
  default Optional<Refusal> putOff(Envelope request, Link arrival, Leg leg) {
    return Optional.empty();
  }

  /** Whether the connection must stay, however short of room we are. */
  default boolean needs(Link connection) {
    return true;
  }

  /**
   * Sees neither ACK nor CANCEL.
   *
   * @return what is to be told the final status, or zero if there was none; or else a failure with
   *     the {@code Refusal} to answer with, which the journal has been told
   */
  CompletableFuture<IntConsumer> enter(Envelope request, Link arrival, Leg leg);
}
