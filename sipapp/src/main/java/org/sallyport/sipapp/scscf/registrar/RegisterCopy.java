package org.sallyport.sipapp.scscf.registrar;

import java.util.ArrayList;
import java.util.List;
import org.sallyport.core.identity.Impi;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;

/**
 * A phone's REGISTER and our 200, as a server may see them: without what would help to guess a
 * password.
 */
public record RegisterCopy(SipMessage request, SipMessage response) {
  private static final List<String> ANSWERED =
      List.of(
          "From", "To", "Call-ID", "CSeq", "Contact", "Path", "Service-Route", "P-Associated-URI");

  public static RegisterCopy of(SipMessage register, Impi impi, SipMessage ok) {
    List<HeaderField> asked = new ArrayList<>(register.fields());
    asked.removeIf(
        field ->
            field.is("Authorization")
                || field.is("Proxy-Authorization")
                || field.is("Content-Type"));
    // An SMS gateway takes the IMSI from here (TS 24.341 5.3.3.2).
    asked.add(
        new HeaderField(
            "Authorization",
            "Digest username=\"" + impi.value().replaceAll("[\"\\\\]", "\\\\$0") + "\""));
    List<HeaderField> answered =
        ANSWERED.stream().flatMap(name -> ok.select(name).stream()).toList();
    return new RegisterCopy(
        new SipMessage(register.startLine(), asked, new byte[0]),
        SipMessage.response(200, "OK", answered));
  }
}
