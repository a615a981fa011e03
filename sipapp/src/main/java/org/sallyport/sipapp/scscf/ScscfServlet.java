package org.sallyport.sipapp.scscf;

import java.time.InstantSource;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.ServletMessages;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.scscf.auth.ScscfRegister;

/** The S-CSCF (TS 24.229 5.4): the registrar, and the proxy of its users. */
@javax.servlet.sip.annotation.SipServlet(
    name = "ScscfServlet",
    applicationName = "scscf",
    loadOnStartup = 1)
final class ScscfServlet extends SipServlet {
  private static final long serialVersionUID = 1L;

  private final transient SettingsSource config;
  private final transient InstantSource clock;
  private final transient CoreTopology topology;
  private final transient ScscfChains chains;

  ScscfServlet(
      SettingsSource config, InstantSource clock, CoreTopology topology, ScscfChains chains) {
    this.config = config;
    this.clock = clock;
    this.topology = topology;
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

  /** Authentication and registration (TS 33.203 6.1; TS 24.229 5.4.1). */
  @Override
  protected void doRegister(SipServletRequest request) {
    chains.register().run(new ScscfRegister(request, clock.instant()));
  }

  /** A call, on the caller's side or on the callee's. */
  @Override
  protected void doInvite(SipServletRequest request) {
    route(request);
  }

  /** Default handling of a failed server, and the rules for a next hop outside the trust domain. */
  @Override
  protected void doResponse(SipServletResponse response) {
    chains
        .response()
        .run(
            new ChainResponse<>(
                ServletMessages.of(response).context().kept(ScscfRequest.class).orElseThrow(),
                response));
  }

  /** The reg event (TS 24.229 5.4.2), filter criteria and routing (5.4.3). */
  private void route(SipServletRequest received) {
    ScscfRequest request = new ScscfRequest(received, config.get(), topology);
    request.context().keep(request);
    chains.request().run(request);
  }
}
