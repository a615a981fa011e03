package org.sallyport.sipapp.icscf;

import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.chain.ChainRequest;

/** The I-CSCF (TS 24.229 5.3). It leaves Via and responses alone, and does not record its route. */
@javax.servlet.sip.annotation.SipServlet(
    name = "IcscfServlet",
    applicationName = "icscf",
    loadOnStartup = 1)
final class IcscfServlet extends SipServlet {
  private static final long serialVersionUID = 1L;

  private final transient Chain<ChainRequest> registers;
  private final transient Chain<ChainRequest> requests;

  IcscfServlet(Chain<ChainRequest> registers, Chain<ChainRequest> requests) {
    this.registers = registers;
    this.requests = requests;
  }

  /** SipServlet would answer a method that it does not know with 501. A proxy passes it on. */
  @Override
  protected void doRequest(SipServletRequest request) {
    switch (request.getMethod()) {
      case "REGISTER" -> doRegister(request);
      case "INVITE" -> doInvite(request);
      default -> route(request);
    }
  }

  /** Finds the S-CSCF by UAR (TS 24.229 5.3.1). */
  @Override
  protected void doRegister(SipServletRequest request) {
    registers.run(withoutRoute(request));
  }

  /** A call for one of our users. */
  @Override
  protected void doInvite(SipServletRequest request) {
    route(request);
  }

  /** Finds the S-CSCF by LIR (TS 24.229 5.3.2). */
  private void route(SipServletRequest request) {
    requests.run(withoutRoute(request));
  }

  /** The HSS names the next hop, and not the sender. */
  private static ChainRequest withoutRoute(SipServletRequest received) {
    ChainRequest request = new ChainRequest(received);
    request.removeHeaders("Route");
    return request;
  }
}
