package org.sallyport.sipapp.icscf;

import java.util.concurrent.CompletableFuture;
import org.sallyport.core.reason.CoreReason;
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
    Uar uar =
        new Uar(
            register.impi(),
            register.impu(),
            config.get(SettingKeys.DOMAIN),
            type,
            register.contactKey().isEmergency());
    request.attributeTo(register.impi());
    CompletableFuture<Uaa> answer = hss.ask(uar);
    return Step.after(
        vouchedFor ? answer.exceptionally(silent -> Uaa.of(CxResult.SUCCESS)) : answer,
        uaa -> {
          if (vouchedFor && uaa.result().equals(CxResult.USER_UNKNOWN)) {
            // The S-CSCF refuses it, and ends the registration that the subscriber still has.
            String scscf = selection.ours(register.impi().value()).uri();
            return send(request, new ServerName(scscf + ";" + HssClient.USER_UNKNOWN));
          }
          if (!uaa.result().isSuccess() && !uaa.result().equals(CxResult.IDENTITY_NOT_REGISTERED)) {
            throw refusal(uaa.result(), register);
          }
          return send(request, selection.reachable(uaa.serverName(), register.impi().value()));
        });
  }

  /** Cx defines no 5005 for a UAA. */
  private static Refusal refusal(CxResult result, Register register) {
    return result.equals(CxResult.IDENTITY_ALREADY_REGISTERED)
        ? new Refusal(
            CoreReason.HSS_REFUSED,
            "The HSS refuses the UAR for "
                + register.impi()
                + " with "
                + result
                + ". Open5GS 2.8.0 does that to every subscriber, since it takes the digits of the domain for part of the IMSI. Use 2.7.7, or a build that has its commit 100ee681e.")
        : HssClient.refusal(result, register.impi(), register.impu());
  }

  private static Step send(ChainRequest request, ServerName scscf) {
    return ScscfSelection.forward(request, request.message().requestUri(), scscf);
  }
}
