package org.sallyport.sip.transaction;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transport.PeerChannel;

/**
 * One received request and all that follows from it: what a servlet needs from below the SIP
 * Servlet API. Its methods must be called inside a servlet call or {@link #resume}.
 *
 * <p>Every request has a context of its own, also inside a dialog, so {@code isInitial()} is always
 * true. The node pops no Route entry and adds no Record-Route entry, and handles CANCEL, 100 and
 * retransmissions itself.
 */
public interface RequestContext {

  /** A peer may send no 100 to a request other than INVITE for 3.5 s (RFC 4320 4.1). */
  static Duration firstResponseLimit(String method, Duration forInvite) {
    return method.equals("INVITE") ? forInvite : forInvite.plusMillis(3500);
  }

  /** Where the request really came from. {@code getRemoteAddr()} does not know. */
  Flow arrival();

  /** The channel that the transport policy gave it. */
  PeerChannel channel();

  /** Keeps a value for the responses, under its class. */
  void keep(Object value);

  <T> Optional<T> kept(Class<T> type);

  /** Sends the responses from now on by another channel. */
  void respondBy(PeerChannel other);

  /** Proxies the request, as the servlet has changed it, by its Route or else its Request-URI. */
  void forward();

  /** Proxies the request on a given channel, whatever it names. */
  void forward(PeerChannel onward);

  /** Proxies the request to a next hop that it does not name (RFC 3261 16.6 step 7). */
  void forward(SipUri nextHop);

  /** Proxies the request to all targets at once. */
  void fork(List<Target> targets);

  /**
   * Answers with the refusal's status and its text in a Warning. An ACK, or a request whose reason
   * has no status, is dropped instead.
   */
  void refuse(Refusal refusal);

  /**
   * Gives up on the branches, with 408, if none has had any response within the time. Call it after
   * forwarding.
   *
   * @param isExcused asked when the time is up
   */
  void expectResponse(Duration within, BooleanSupplier isExcused);

  /**
   * Is told of the final response as it leaves, whoever has made it. It gets none if the request is
   * dropped.
   */
  void whenEnded(Consumer<Optional<SipMessage>> listener);

  /** Cancels the branches of an INVITE, with these Reason lines (RFC 3326). */
  void cancelBranches(List<HeaderField> reasons);

  /** The Reason lines of the sender's CANCEL, if one has come. */
  Optional<List<HeaderField>> cancellation();

  /** Whether a branch has had a response from its peer, be it only 100. */
  boolean hasPeerResponded();

  /**
   * Drops the failure that the servlet is looking at, and shows it the request again as that
   * arrived. What was kept stays.
   */
  void startOver();

  /**
   * Goes on, from any thread, unless the request has been cancelled or answered meanwhile and no
   * response is held.
   */
  void resume(Runnable work);

  /**
   * One place to fork to.
   *
   * @param routes entries to put before those that the request has
   * @param otherFlow to the same device, which is tried if this one fails
   */
  record Target(String uri, List<String> routes, Optional<Target> otherFlow) {
    public Target(String uri, List<String> routes) {
      this(uri, routes, Optional.empty());
    }
  }
}
