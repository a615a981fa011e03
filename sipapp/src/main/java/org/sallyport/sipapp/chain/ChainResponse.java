package org.sallyport.sipapp.chain;

import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.Headers;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.transaction.RequestContext;

/** A response on its way through a proxy, with what was learnt of its request. */
public record ChainResponse<R extends ChainRequest>(R asked, SipServletResponse response)
    implements ChainMessage {
  public int status() {
    return response.getStatus();
  }

  @Override
  public RequestContext context() {
    return asked.context();
  }

  @Override
  public String who() {
    return asked.who();
  }

  /** The refusal goes on in the response's place. */
  @Override
  public void refuse(Refusal refusal) {
    if (context().isHolding()) {
      asked.refuse(refusal);
    } else {
      asked.failing(refusal.reason().status());
      Headers.replaceWith(response, refusal);
    }
  }
}
