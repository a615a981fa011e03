package org.sallyport.sipapp.common;

import java.util.function.BiConsumer;
import org.sallyport.core.call.CallKey;
import org.sallyport.sip.message.SipMessage;

/** Lets an S-CSCF tell the P-CSCF in its own process by which route a call has left. */
public final class LocalCallRouting {
  private volatile BiConsumer<CallKey, String> listener = (icid, hop) -> {};

  public void listen(BiConsumer<CallKey, String> pcscf) {
    listener = pcscf;
  }

  public void tell(SipMessage request, String hop) {
    if (request.method().equals("INVITE")) {
      ChargingVector.icid(request).ifPresent(icid -> listener.accept(icid, hop));
    }
  }
}
