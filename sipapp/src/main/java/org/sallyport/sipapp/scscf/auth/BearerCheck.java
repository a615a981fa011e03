package org.sallyport.sipapp.scscf.auth;

import java.net.InetAddress;
import java.util.Optional;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.AuthenticationResult;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.BearerAddress;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.Register;

/** Early IMS: the address in the phone's Via must be its bearer's (TR 33.978 6.2.3.4.1). */
record BearerCheck(CoreTopology topology, Registrations registrations, HssClient hss)
    implements Interceptor<ScscfRegister> {
  @Override
  public Step intercept(ScscfRegister request) throws Refusal {
    if (request.scheme != AuthScheme.EARLY_IMS) {
      return Step.NEXT;
    }
    Register register = request.register();
    InetAddress source = request.requirePhoneAddress();
    request.authentication =
        registrations
            .of(register.contactKey())
            .map(ContactRegistration::authentication)
            .filter(
                authentication ->
                    authentication.bearer().isPresent()
                        && !authentication.spent()
                        && authentication.admits(Optional.of(source)));
    request.isRefresh = request.authentication.isPresent();
    if (request.isRefresh) {
      return Step.NEXT;
    }
    Mar mar = Mar.of(register.impi(), register.impu(), topology.scscfName(), AuthScheme.EARLY_IMS);
    return Step.after(
        hss.ask(mar),
        maa -> {
          BearerAddress bearer =
              maa.earlyIms().orElseThrow(() -> refusal(mar, maa.result(), source)).address();
          if (!bearer.covers(source)) {
            // The sender must not learn the user's address.
            throw new Refusal(
                CoreReason.BEARER_ADDRESS_MISMATCH,
                "The REGISTER came from "
                    + Addresses.text(source)
                    + ", which is not the address that the gateway has reported for this user.");
          }
          request.authentication = Optional.of(AuthenticationResult.from(range(bearer, source)));
          return Step.NEXT;
        });
  }

  /** The whole prefix, if it is this user's alone (TS 33.203 Annex T). */
  private static Prefix range(BearerAddress bearer, InetAddress source) {
    return bearer
        .ipv6()
        .filter(prefix -> prefix.contains(source) && bearer.interfaceId().isEmpty())
        .orElse(Prefix.of(source));
  }

  private static Refusal refusal(Mar mar, CxResult result, InetAddress source) {
    if (result.equals(Maa.NO_ADDRESS_BOUND)) {
      return new Refusal(
          CoreReason.NO_BEARER,
          "The REGISTER came from "
              + Addresses.text(source)
              + ", and no gateway has reported a bearer for this user. Check its RADIUS accounting.");
    }
    // Some HSSs answer every scheme with an AKA vector.
    if (result.equals(CxResult.AUTH_SCHEME_NOT_SUPPORTED) || result.isSuccess()) {
      return new Refusal(
          CoreReason.EARLY_IMS_FORBIDDEN, "The HSS does not let " + mar.impi() + " use Early IMS.");
    }
    return HssClient.refusal(result, mar.impi(), mar.impu());
  }
}
