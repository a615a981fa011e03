package org.sallyport.sipapp.scscf;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.settings.SmsKeys;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.DialledNumber;
import org.sallyport.sipapp.smsc.Recipients;
import org.sallyport.sipapp.smsc.SmsCentreServlet;

/** Picks out the MESSAGE requests that are for the built-in SMS centre (TS 24.341 5.3.3). */
record ToSmsCentre(SettingsSource config, RegisteredRecipients recipients) {
  /** Before the filter criteria: a report on our own delivery is nobody else's. */
  Step report(ScscfRequest request) {
    boolean isOurs =
        request.sender.isPresent()
            && isOfType(request, RpMessage.CONTENT_TYPE)
            && request
                .message()
                .requestUri()
                .equalsIgnoreCase(SmsCentreServlet.uriIn(config.get(SettingKeys.DOMAIN)));
    return isOurs ? forward(request) : Step.NEXT;
  }

  /** After the caller's filter criteria. */
  Step submission(ScscfRequest request) {
    if (!request.seeksCallee
        || request.isDiverted
        || (request.sender.isEmpty() && request.servedUser.isEmpty())) {
      return Step.NEXT;
    }
    if (isOfType(request, RpMessage.CONTENT_TYPE)) {
      return isRouted(request.message().requestUri()) || isServersDelivery(request)
          ? Step.NEXT
          : forward(request);
    }
    Optional<String> handset =
        isOfType(request, "text/plain") ? handsetOf(request) : Optional.empty();
    handset.ifPresent(number -> request.setRequestUri("tel:+" + number));
    return handset.isPresent() ? forward(request) : Step.NEXT;
  }

  /**
   * The number of a callee who takes only SMS, if the sender is a softphone that could be answered.
   */
  private Optional<String> handsetOf(ScscfRequest request) {
    Optional<String> caller =
        request.callerIdentities().stream()
            .flatMap(impu -> recipients.numbersOf(impu.uri()).stream())
            .map(SmsAddress::digits)
            .findFirst();
    if (request.message().first("Accept-Contact").isPresent()
        || caller.filter(number -> recipients.reach(number) != Recipients.Reach.SMS).isEmpty()) {
      return Optional.empty();
    }
    return request.dialled().stream()
        .filter(recipients::takesOnlySms)
        .flatMap(impu -> recipients.numbersOf(impu.uri()).stream())
        .map(SmsAddress::digits)
        .findFirst();
  }

  private boolean isOfType(ScscfRequest request, String type) {
    return request.is("MESSAGE")
        && config.get(SmsKeys.SMS_CENTRE)
        && request
            .message()
            .first("Content-Type")
            .filter(given -> given.split(";", -1)[0].strip().equalsIgnoreCase(type))
            .isPresent();
  }

  /** An odd RP-MTI goes towards a phone. */
  private static boolean isServersDelivery(ScscfRequest request) {
    byte[] body = request.message().body();
    return request.sender.isEmpty() && body.length > 0 && (body[0] & 1) == 1;
  }

  /** Whether a route names the whole of this centre's address. */
  private boolean isRouted(String uri) {
    List<String> names =
        Stream.of(
                DialledNumber.foreignDomain(uri, config.get()),
                DialledNumber.digits(DialledNumber.global(uri, config.get()))
                    .map(digits -> "+" + digits))
            .flatMap(Optional::stream)
            .toList();
    return config.get(SettingKeys.ROUTES).stream().anyMatch(route -> names.contains(route.match()));
  }

  private static Step forward(ScscfRequest request) {
    request.setHeader("Route", SipUri.looseRoute(ServletAddress.uriOf(SmsCentreServlet.NAME)));
    // The SIM's address for the centre may be anything, which JAIN-SIP might not parse.
    if (!request.message().requestUri().matches("tel:\\+[0-9]+")) {
      request.setRequestUri(ServletAddress.uriOf(SmsCentreServlet.NAME));
    }
    return request.forward();
  }
}
