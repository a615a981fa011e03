package org.sallyport.sipapp.scscf;

import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Keeps servers and hops from what makes or ends a registration. */
record CoreOnly(SettingsSource config) implements Interceptor<ChainRequest> {
  @Override
  public Step intercept(ChainRequest request) throws Refusal {
    SipMessage message = request.message();
    if (PeerTrust.of(request.context(), config.get()) != PeerTrust.CORE
        && (message.method().equalsIgnoreCase("REGISTER") || isRegEvent(message))) {
      throw new Refusal(
          CoreReason.OUTSIDER_FORBIDDEN,
          "An application server or a next hop may not send REGISTER, or use the reg event.");
    }
    return Step.NEXT;
  }

  /** By that event a P-CSCF reports a lost phone, and is told to delete SAs. */
  private static boolean isRegEvent(SipMessage message) {
    return message.lines("Event").stream()
        .anyMatch(event -> event.split(";", 2)[0].strip().equalsIgnoreCase("reg"));
  }
}
