package org.sallyport.sipapp.pcscf.call;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.call.Dialog;
import org.sallyport.core.call.Dialog.End;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;

/** Reads a dialog out of the messages that pass, and makes the P-CSCF's own requests in it. */
final class Dialogs {
  private static final long MAX_CSEQ = Integer.MAX_VALUE;

  private Dialogs() {}

  /** Both messages are as they leave us, so the phone's has our entry for it in Record-Route. */
  static Dialog of(CallSide ue, SipMessage invite, SipMessage ok) {
    String callerAddress = invite.first("From").orElseThrow();
    End caller = new End(callerAddress, target(invite, uri(callerAddress)), cseq(invite));
    End callee = new End(ok.first("To").orElseThrow(), target(ok, invite.requestUri()), 0);
    List<String> route =
        new ArrayList<>((ue == CallSide.CALLER ? ok : invite).entries("Record-Route"));
    if (ue == CallSide.CALLER) {
      Collections.reverse(route);
    }
    List<String> onward = List.copyOf(route.subList(1, route.size()));
    return ue == CallSide.CALLER
        ? new Dialog(invite.callId(), caller, callee, onward)
        : new Dialog(invite.callId(), callee, caller, onward);
  }

  /** After a target refresh (RFC 3261 12.2). */
  static Dialog refreshed(Dialog dialog, SipMessage fromUe, SipMessage fromFar) {
    return new Dialog(
        dialog.callId(),
        refreshed(dialog.ue(), fromUe),
        refreshed(dialog.far(), fromFar),
        dialog.route());
  }

  static Dialog numbered(Dialog dialog, long ueCseq, long farCseq) {
    return new Dialog(
        dialog.callId(),
        new End(dialog.ue().address(), dialog.ue().target(), ueCseq),
        new End(dialog.far().address(), dialog.far().target(), farCseq),
        dialog.route());
  }

  static String tag(End end) {
    return NameAddress.parse(end.address()).parameter("tag").orElse("");
  }

  static long cseq(SipMessage message) {
    return Long.parseLong(message.sequence());
  }

  /** As the other end would send it (TS 24.229 5.2.8.1.2). */
  static SipMessage request(
      String method, Dialog dialog, boolean toUe, long cseq, List<HeaderField> more) {
    End to = toUe ? dialog.ue() : dialog.far();
    List<HeaderField> fields = new ArrayList<>();
    if (!toUe) {
      dialog.route().forEach(entry -> fields.add(new HeaderField("Route", entry)));
    }
    fields.add(new HeaderField("Max-Forwards", "70"));
    fields.add(new HeaderField("From", (toUe ? dialog.far() : dialog.ue()).address()));
    fields.add(new HeaderField("To", to.address()));
    fields.add(new HeaderField("Call-ID", dialog.callId()));
    fields.add(new HeaderField("CSeq", Math.min(cseq, MAX_CSEQ) + " " + method));
    fields.addAll(more);
    return SipMessage.request(method, to.target(), fields, new byte[0]);
  }

  private static End refreshed(End end, SipMessage message) {
    return new End(end.address(), target(message, end.target()), end.cseq());
  }

  private static String target(SipMessage message, String otherwise) {
    return message.addresses("Contact").stream()
        .findFirst()
        .filter(contact -> contact.sipUri().isPresent())
        .map(NameAddress::uri)
        .orElse(otherwise);
  }

  private static String uri(String address) {
    return NameAddress.parse(address).uri();
  }
}
