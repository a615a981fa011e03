package org.sallyport.sip.transport;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;

/** Stands below the servlet, and decides where messages may come from and go to. */
public interface TransportPolicy {
  /**
   * Sees every request, ACK and CANCEL too, before anything is answered or allocated.
   *
   * @return the channel that its responses take
   * @throws Refusal to drop it in silence
   */
  PeerChannel admit(SipMessage request, Flow arrival) throws Refusal;

  /**
   * The channel of a request that goes by its first Route entry or, without one, its Request-URI.
   */
  PeerChannel towards(SipUri nextHop) throws Refusal;

  /**
   * The same for a host that may be a name: at least one channel, best first. The result fails with
   * a {@link Refusal}.
   */
  default CompletableFuture<List<PeerChannel>> locate(SipUri nextHop) {
    try {
      return CompletableFuture.completedFuture(List.of(towards(nextHop)));
    } catch (Refusal refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }
}
