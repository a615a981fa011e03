package org.sallyport.sipapp.pcscf;

import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.ServletMessages;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.register.RegisterRequest;
import org.sallyport.sipapp.pcscf.route.OriginatingRequest;
import org.sallyport.sipapp.pcscf.route.TerminatingRequest;

/** The P-CSCF (TS 24.229 5.2). It gives each message to the chain for its method and direction. */
@javax.servlet.sip.annotation.SipServlet(
    name = "PcscfServlet",
    applicationName = "pcscf",
    loadOnStartup = 1)
final class PcscfServlet extends SipServlet {
  private static final long serialVersionUID = 1L;

  private final transient PcscfChains chains;

  PcscfServlet(PcscfChains chains) {
    this.chains = chains;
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

  /** Security agreement and registration (TS 33.203 7.2; TS 24.229 5.2.2). */
  @Override
  protected void doRegister(SipServletRequest request) {
    if (ServletMessages.of(request).context().channel() instanceof UeChannel ue) {
      run(chains.register(), new RegisterRequest(request, ue));
    } else {
      route(request);
    }
  }

  /** A call from a phone or to one (TS 24.229 5.2.7). */
  @Override
  protected void doInvite(SipServletRequest request) {
    route(request);
  }

  /** A response takes the chain that matches its request's. */
  @Override
  protected void doResponse(SipServletResponse response) {
    ChainRequest request =
        ServletMessages.of(response).context().kept(ChainRequest.class).orElseThrow();
    if (request instanceof RegisterRequest register) {
      chains.registerResponse().run(new ChainResponse<>(register, response));
    } else if (request instanceof OriginatingRequest originating) {
      chains.originatingResponse().run(new ChainResponse<>(originating, response));
    } else {
      chains.terminatingResponse().run(new ChainResponse<>((TerminatingRequest) request, response));
    }
  }

  /** TS 24.229 5.2.6.3 for a request from a phone, and 5.2.6.4 for one from the core. */
  private void route(SipServletRequest request) {
    if (ServletMessages.of(request).context().channel() instanceof UeChannel ue) {
      run(chains.originating(), new OriginatingRequest(request, ue));
    } else {
      run(chains.terminating(), new TerminatingRequest(request));
    }
  }

  private static <R extends ChainRequest> void run(Chain<R> chain, R request) {
    request.context().keep(request);
    chain.run(request);
  }
}
