package org.sallyport.sipapp.icscf;

import java.util.concurrent.CompletableFuture;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.Register;

/** Sends a REGISTER to its S-CSCF, if the HSS lets the user register (TS 24.229 5.3.1.2). */
record UserAuthorization(SettingsSource config, HssClient hss, ScscfSelection selection)
    implements Interceptor<ChainRequest> {
  @Override
  public Step intercept(ChainRequest request) throws Refusal {
    Register register = Register.of(request.message());

    boolean vouchedFor = register.protection().isEstablished();
    if (!hss.isConnected()) {
      // The S-CSCF can refresh a registration by itself, and refuses all else.

      return send(request, selection.ours(register.impi().value()));
    }
    // Some HSSs forget the S-CSCF on a de-registration UAR, so no unauthenticated sender may cause
    // one.
    Uar.Type type =
        register.deregisters() && vouchedFor ? Uar.Type.DE_REGISTRATION : Uar.Type.REGISTRATION;
    Uar uar = new Uar(register.impi(), register.impu(), config.get(SettingKeys.DOMAIN), type);
    request.attributeTo(register.impi());
    CompletableFuture<Uaa> answer = hss.ask(uar);
    return Step.after(
        vouchedFor ? answer.exceptionally(silent -> Uaa.of(CxResult.SUCCESS)) : answer,
        uaa -> {
          if (!uaa.result().isSuccess() && !uaa.result().equals(CxResult.IDENTITY_NOT_REGISTERED)) {
            throw HssClient.refusal(uaa.result(), register.impi(), register.impu());
          }
          return send(request, selection.reachable(uaa.serverName(), register.impi().value()));
        });
  }

  private static Step send(ChainRequest request, ServerName scscf) {
    return ScscfSelection.forward(request, request.message().requestUri(), scscf);
  }
}
