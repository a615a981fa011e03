package org.sallyport.sipapp.scscf;

import java.util.Optional;
import org.sallyport.container.Headers;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.scscf.auth.Bind;

/** Takes our entries off Route. A dialog between two of our users has two in a row. */
record OwnRoute(CoreTopology topology) implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest routed) {
    Optional<SipUri> ours = pop(routed);
    routed.originating =
        routed.from == PeerTrust.CORE
            && ours.filter(uri -> uri.user().equals(Bind.ORIGINATING)).isPresent();
    while (ours.isPresent()) {
      routed.ownEntries.add(ours.get());
      ours = pop(routed);
    }
    return Step.NEXT;
  }

  private Optional<SipUri> pop(ScscfRequest routed) {
    return Headers.popRoute(
        routed.request(), uri -> uri.socket().filter(topology::isOurScscf).isPresent());
  }
}
