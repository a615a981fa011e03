package org.sallyport.phone;

import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Comparator;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.sip.Syntax;
import org.sallyport.phone.sip.Tokens;

/** Makes a phone's REGISTERs, all from one template and under one Call-ID (RFC 3261 10.2). */
final class RegisterRequests {
  private static final String FEATURES =
      ";+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel\";audio";

  private final UserAgent agent;
  private SipMessage template;
  private long cseq;

  RegisterRequests(UserAgent agent) {
    this.agent = agent;
    PhoneConfig config = agent.config;
    UUID instance = UUID.nameUUIDFromBytes(config.imsi.digits().getBytes(StandardCharsets.UTF_8));
    template =
        SipMessage.request("REGISTER", "sip:" + config.domain)
            .plus("Max-Forwards", "70")
            .plus("From", "<" + config.publicIdentity() + ">;tag=" + Tokens.next())
            .plus("To", "<" + config.publicIdentity() + ">")
            .plus("Call-ID", Tokens.next() + Tokens.next())
            .plus("CSeq", "0 REGISTER")
            .plus(
                "Contact",
                agent
                        .contact(agent.clearFlow(config.transport))
                        .replace(">", config.emergency ? ";sos>" : ">")
                    + ";+sip.instance=\"<urn:uuid:%s>\"".formatted(instance)
                    + (config.regId.isPresent() ? ";reg-id=" + config.regId.getAsInt() : "")
                    + FEATURES
                    + (config.takesSms ? ";" + RpMessage.FEATURE_TAG : ""))
            .plus("Expires", Long.toString(config.expiry.toSeconds()))
            .plus("Authorization", AkaCredentials.blank(config.privateIdentity(), config.domain))
            .plus("Supported", config.regId.isPresent() ? "path, outbound" : "path")
            .plus("Allow", UserAgent.ALLOW)
            .plus("User-Agent", "Sallyport");
  }

  /** The template, with the Authorization that the mechanism in use begins with, or with none. */
  SipMessage first() {
    if (agent.mechanisms.uses(AccessMechanism.GIBA)) {
      return EarlyIms.register(template, agent.config);
    }
    boolean omitted =
        agent.mechanisms.uses(AccessMechanism.TLS) && !agent.config.firstAuthorization;
    return omitted ? template.without("Authorization") : template;
  }

  /** Makes the text the template, and moves the phone to the port of its Via. */
  SipMessage adopt(String text) {
    InetSocketAddress via =
        SipMessage.parse(text)
            .header("Via")
            .flatMap(Syntax::socketOfVia)
            .orElseThrow(() -> new PhoneException("The REGISTER has no Via with an IP address."));
    agent.moveTo(agent.address(), via.getPort());
    String theirs = Pattern.quote(Addresses.host(via.getAddress()));
    template =
        SipMessage.parse(text.replaceAll(theirs + "(?![0-9])", Addresses.host(agent.address())));
    cseq = template.cseq();
    return template;
  }

  /** The next REGISTER after {@code previous}, ready to leave on the flow. */
  SipMessage following(SipMessage previous, Flow flow) {
    cseq = Math.max(cseq, previous.cseq()) + 1;
    InetSocketAddress contact = agent.access().reachableAt(flow);
    return agent.stamped(
        previous
            .without("Security-Verify")
            .with("CSeq", cseq + " REGISTER")
            .edit("Contact", value -> Syntax.pointedAt(value, contact)),
        flow);
  }

  static SipMessage expiring(SipMessage register, Duration expiry) {
    String seconds = Long.toString(expiry.toSeconds());
    return register
        .with("Expires", seconds)
        .edit(
            "Contact", value -> value.replaceAll("(?i);\\s*expires=[0-9]+", ";expires=" + seconds));
  }

  /**
   * The expiry that a REGISTER asks for, or that its 2xx grants, for the contact at that socket.
   */
  static Optional<Duration> expiryIn(SipMessage message, Optional<InetSocketAddress> contact) {
    return message.values("Contact").stream()
        .filter(value -> Syntax.socketOfUri(Syntax.uri(value)).equals(contact))
        .flatMap(value -> Syntax.parameter(value, "expires").flatMap(Syntax::number).stream())
        .max(Comparator.naturalOrder())
        .or(() -> message.number("Expires"))
        .map(Duration::ofSeconds);
  }
}
