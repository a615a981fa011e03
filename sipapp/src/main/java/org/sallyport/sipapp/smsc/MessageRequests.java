package org.sallyport.sipapp.smsc;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.IntConsumer;
import javax.servlet.sip.ServletParseException;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsAddress;

/** The centre's own MESSAGE requests (TS 24.341 5.3.3.4). */
record MessageRequests(SipFactory factory, SettingsSource config) implements Transmitter {
  private static final String OUTCOME = "outcome";

  @Override
  public Prepared sms(String recipient, RpMessage body) {
    return prepare(
        centre(),
        "tel:+" + recipient,
        RpMessage.CONTENT_TYPE,
        body.encode().octets(),
        Map.of(
            "Accept-Contact",
            "*;" + RpMessage.FEATURE_TAG + ";require;explicit",
            "Request-Disposition",
            "no-fork"));
  }

  @Override
  public Prepared text(SmsAddress sender, String recipient, String text) {
    String domain = config.get(SettingKeys.DOMAIN);
    String user = sender.text().replaceAll("[^A-Za-z0-9+]", "_");
    return prepare(
        "sip:" + user + "@" + domain,
        "tel:+" + recipient,
        "text/plain;charset=UTF-8",
        text.getBytes(StandardCharsets.UTF_8),
        Map.of());
  }

  /** Without In-Reply-To some phones submit the message again and again. */
  void answer(String phone, String callId, RpMessage report) {
    prepare(
            centre(),
            phone,
            RpMessage.CONTENT_TYPE,
            report.encode().octets(),
            Map.of("In-Reply-To", callId))
        .send(status -> {});
  }

  static void responded(SipServletResponse response) {
    if (response.getStatus() >= 200
        && response.getApplicationSession().getAttribute(OUTCOME) instanceof IntConsumer outcome) {
      response.getApplicationSession().invalidate();
      outcome.accept(response.getStatus());
    }
  }

  private String centre() {
    return SmsCentreServlet.uriIn(config.get(SettingKeys.DOMAIN));
  }

  private Prepared prepare(
      String from, String to, String type, byte[] body, Map<String, String> headers) {
    SipServletRequest request;
    try {
      request = factory.createRequest(factory.createApplicationSession(), "MESSAGE", from, to);
      request.addHeader("P-Asserted-Identity", "<" + from + ">");
      headers.forEach(request::addHeader);
      request.setContent(body, type);
    } catch (ServletParseException | IOException e) {
      throw new IllegalArgumentException("a MESSAGE cannot be made", e);
    }
    return new Prepared() {
      @Override
      public String callId() {
        return request.getCallId();
      }

      @Override
      public void send(IntConsumer outcome) {
        request.getApplicationSession().setAttribute(OUTCOME, outcome);
        try {
          request.send();
        } catch (IOException | IllegalStateException e) {
          outcome.accept(SipServletResponse.SC_SERVER_INTERNAL_ERROR);
        }
      }
    };
  }
}
