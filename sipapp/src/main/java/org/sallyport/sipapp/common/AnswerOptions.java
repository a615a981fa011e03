package org.sallyport.sipapp.common;

import java.net.InetAddress;
import java.util.function.Predicate;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * Answers an OPTIONS that is for this node itself, as a trunk's or a phone's ping is (RFC 3261 11).
 */
public record AnswerOptions(SettingsSource config) implements Interceptor<ChainRequest> {
  private static final String ALLOW =
      "INVITE, ACK, CANCEL, BYE, OPTIONS, PRACK, UPDATE, INFO, REFER, SUBSCRIBE, NOTIFY, MESSAGE";

  @Override
  public Step intercept(ChainRequest request) {
    if (!request.is("OPTIONS") || request.isInDialog() || !isForUs(request)) {
      return Step.NEXT;
    }
    ChainResponse<?> ok = request.createResponse(200);
    ok.setHeader("Allow", ALLOW);
    return ok.send();
  }

  /**
   * A gateway also writes our address after a subscriber's number, and a route may lead past us.
   */
  private boolean isForUs(ChainRequest request) {
    SipMessage message = request.message();
    InetAddress own = request.context().arrival().local().getAddress();
    Predicate<SipUri> isOwnHost =
        uri -> uri.socket().filter(socket -> socket.getAddress().equals(own)).isPresent();
    boolean isToNode =
        message
            .sipUri()
            .filter(
                uri ->
                    isOwnHost.test(uri)
                        ? DialledNumber.digits(message.requestUri()).isEmpty()
                        : uri.user().isEmpty() && uri.host().equals(config.get(SettingKeys.DOMAIN)))
            .isPresent();
    return isToNode
        && message.addresses("Route").stream()
            .limit(1)
            .allMatch(
                first ->
                    first
                        .sipUri()
                        .filter(uri -> uri.user().isEmpty() && isOwnHost.test(uri))
                        .isPresent());
  }
}
