package org.sallyport.sipapp.scscf;

import java.util.Optional;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;

/** Takes our entries off Route. A dialog between two of our users has two in a row. */
record OwnRoute(CoreTopology topology) implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest request) {
    Optional<NameAddress> ours = pop(request);
    request.originating =
        request.from == PeerTrust.CORE
            && ours.flatMap(NameAddress::sipUri)
                .filter(uri -> uri.user().equals(CoreTopology.ORIGINATING))
                .isPresent();
    while (ours.isPresent()) {
      request.ownEntries.add(ours.get());
      ours = pop(request);
    }
    return Step.NEXT;
  }

  private Optional<NameAddress> pop(ScscfRequest request) {
    return request.popRoute(uri -> uri.socket().filter(topology::isOurScscf).isPresent());
  }
}
