package org.sallyport.sipapp.pcscf.register;

import org.sallyport.core.net.Destination;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.Responses;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.PeerMonitor;
import org.sallyport.sipapp.common.Register;

/**
 * Says why another core has not registered the phone, since that core tells our journal nothing.
 */
record HomeNetworkFailure(SettingsSource config, Journal journal, PeerMonitor monitor)
    implements Interceptor<ChainResponse<RegisterRequest>> {
  @Override
  public Step intercept(ChainResponse<RegisterRequest> response) throws Refusal {
    Destination home = config.get(PeerKeys.HOME_NETWORK).orElse(null);
    if (home == null) {
      return Step.NEXT;
    }
    if (!response.context().hasPeerResponded()) {
      String cause =
          Responses.refusalIn(response.message()).orElse("").replaceFirst("^[a-z-]+: ", "");
      // TS 24.229 5.2.2.1.
      throw new Refusal(
          AccessReason.HOME_NETWORK_UNREACHABLE,
          "The home network "
              + home
              + " cannot be reached ("
              + cause.replaceFirst("\\.$", "")
              + ").");
    }
    int status = response.status();
    Register register = response.request().register();
    if (status / 100 == 2
        && register.contact().isPresent()
        && CommitRegistration.granted(register, response.message()).isZero()) {
      throw new Refusal(
          AccessReason.UNEXPECTED_ANSWER,
          "The home network's 200 gives the phone's contact no time. Check the longest expiry at its S-CSCF.");
    }
    if (status == 401 || status / 100 == 2) {
      monitor.answered(home, "it answers REGISTER");
    } else if (status >= 300) {
      journal.refused(
          response.who(),
          new Refusal(
              AccessReason.HOME_NETWORK_REFUSED,
              "The home network answered the REGISTER with "
                  + response.message().startLine().substring("SIP/2.0 ".length()).strip()
                  + "."));
    }
    return Step.NEXT;
  }
}
