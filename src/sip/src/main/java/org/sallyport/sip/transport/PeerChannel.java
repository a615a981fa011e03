package org.sallyport.sip.transport;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;

/**
 * The peer of one transaction, and the way to it. Messages go where their channel says, never where
 * a Via, a Route or a Contact of the peer's making says.
 */
public interface PeerChannel {
  /** Who the peer is. Only an equal party can retransmit, cancel or acknowledge a request. */
  Object peer();

  /** Where the next message goes; asked for each one. Empty if there is no way any more. */
  Optional<Flow> flow();

  /** What to try instead when a TCP flow has closed or cannot be opened. */
  default Optional<Flow> fallback(Flow failed) {
    return Optional.empty();
  }

  /** What to call a peer on another host, in a sentence. */
  default Optional<String> name() {
    return Optional.empty();
  }

  /** The peer was silent or answered 503, and another of the same name is tried. */
  default void markFailed() {}

  /** What our Via names in a request on this channel. */
  InetSocketAddress sentBy();

  /** Refuses a response that did not come from this peer by a way that it may use. */
  void admitResponse(Flow arrival) throws Refusal;

  /** The first retransmission interval on UDP. */
  default Duration t1() {
    return Duration.ofMillis(500);
  }

  /** How long the peer may go on retransmitting: 64 times T1 (RFC 3261 17). */
  default Duration transactionLifetime() {
    return Duration.ofNanos(64 * t1().toNanos());
  }

  /**
   * Timers B and F. A little under the core's 32 s, so that our 408 still finds its sender waiting.
   */
  default Duration responseTimeout() {
    return Duration.ofSeconds(30);
  }

  /** The TCP flow to try in place of this UDP one, for a large request (RFC 3261 18.1.1). */
  default Optional<Flow> overTcp(Flow udp) {
    return Optional.empty();
  }

  /** The peer may send its request again by this channel, also after the final response. */
  default void expectRetransmissions() {}

  /** A transaction has started on this channel. */
  default void begin() {}

  /** That transaction has had its final response, or has timed out. */
  default void end() {}
}
