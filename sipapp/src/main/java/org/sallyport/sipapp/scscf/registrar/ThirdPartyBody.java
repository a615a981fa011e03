package org.sallyport.sipapp.scscf.registrar;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.cx.criteria.Element;
import org.sallyport.cx.criteria.Service;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.Tokens;

/**
 * What a criterion asks to have in a third-party REGISTER (TS 24.229 5.4.1.7A).
 *
 * @param text empty if that is nothing
 */
record ThirdPartyBody(String type, String text) {
  static ThirdPartyBody of(Service service, Optional<RegisterCopy> copy) {
    List<ThirdPartyBody> parts = new ArrayList<>();
    if (!service.info().isEmpty()) {
      parts.add(
          new ThirdPartyBody(
              "application/3gpp-ims+xml",
              "<?xml version=\"1.0\" encoding=\"UTF-8\"?><ims-3gpp version=\"1\">"
                  + Element.leaf("service-info", service.info())
                  + "</ims-3gpp>"));
    }
    copy.filter(any -> service.wantsRequest())
        .ifPresent(both -> parts.add(sip(both.request(), both.request().entries("Via"))));
    copy.filter(any -> service.wantsResponse())
        .ifPresent(both -> parts.add(sip(both.response(), both.request().entries("Via"))));
    return parts.size() > 1
        ? multipart(parts)
        : parts.stream().findFirst().orElse(new ThirdPartyBody("", ""));
  }

  private static ThirdPartyBody sip(SipMessage message, List<String> vias) {
    return new ThirdPartyBody(
        "message/sip", new String(message.via(vias).octets(), StandardCharsets.UTF_8));
  }

  /** The phone cannot guess the boundary, and so cannot add a part. */
  private static ThirdPartyBody multipart(List<ThirdPartyBody> parts) {
    String boundary = Tokens.next();
    return new ThirdPartyBody(
        "multipart/mixed;boundary=" + boundary,
        parts.stream()
                .map(
                    part ->
                        "--"
                            + boundary
                            + "\r\nContent-Type: "
                            + part.type
                            + "\r\n\r\n"
                            + part.text
                            + "\r\n")
                .collect(Collectors.joining())
            + "--"
            + boundary
            + "--\r\n");
  }
}
