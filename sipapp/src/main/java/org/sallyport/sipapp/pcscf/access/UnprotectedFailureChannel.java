package org.sallyport.sipapp.pcscf.access;

import java.net.InetSocketAddress;
import java.util.Optional;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.transport.PeerChannel;

/** The way of an unprotected SM1. If its connection has closed, only the new SAs are left. */
record UnprotectedFailureChannel(SaChannel sm7, Flow sm1) implements PeerChannel {
  @Override
  public Object peer() {
    return sm7.peer();
  }

  @Override
  public Optional<Flow> flow() {
    return Optional.of(sm1);
  }

  @Override
  public Optional<Flow> fallback(Flow failed) {
    return failed.equals(sm1) ? sm7.flow() : Optional.empty();
  }

  @Override
  public InetSocketAddress sentBy() {
    return sm1.local();
  }

  @Override
  public void admitResponse(Flow arrival) throws Refusal {
    throw new Refusal(SipReason.STRAY_RESPONSE, "No request is sent this way.");
  }
}
