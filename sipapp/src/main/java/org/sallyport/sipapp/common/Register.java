package org.sallyport.sipapp.common;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.UserKeys;
import org.sallyport.core.text.Digits;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;

/**
 * What a REGISTER says of its user and its contact.
 *
 * @param contacts empty for a query
 * @param expires the Expires header, for contacts that name no time of their own
 */
public record Register(
    Impi impi,
    Impu impu,
    Optional<DigestParameters> credentials,
    List<NameAddress> contacts,
    Optional<Duration> expires,
    ContactKey contactKey) {
  private static final Pattern REG_ID = Pattern.compile("[1-9][0-9]{0,9}");
  private static final Pattern INSTANCE = Pattern.compile("\"<([!-~]{1,200})>\"");
  private static final Pattern SECONDS = Pattern.compile("0*([0-9]{1,10})[0-9]*");

  public static Register of(SipMessage request) throws Refusal {
    Impu impu =
        request
            .address("To")
            .flatMap(NameAddress::identity)
            .orElseThrow(() -> malformed("To is not a sip: or tel: identity."));
    List<HeaderField> lines = request.select("Authorization");
    if (lines.size() > 1) {
      // Two nodes might each believe another of them.
      throw malformed("The REGISTER has more than one Authorization.");
    }
    try {
      Optional<DigestParameters> credentials =
          lines.isEmpty()
              ? Optional.empty()
              : Optional.of(lines.get(0).as(DigestParameters.class, DigestParameters::parse));
      Impi impi =
          credentials.isPresent()
              ? new Impi(credentials.get().require("username"))
              : Impi.derivedFrom(impu);
      Register plain =
          new Register(
              impi,
              impu,
              credentials,
              request.addresses("Contact"),
              request.first("Expires").flatMap(Register::seconds),
              ContactKey.of(impi));
      return plain.named().map(contact -> plain.under(keyOf(impi, contact, request))).orElse(plain);
    } catch (MalformedHeaderException | IllegalArgumentException e) {
      throw malformed("Authorization is malformed: " + e.getMessage() + ".");
    }
  }

  /** Empty unless the message is a REGISTER that can be read. */
  public static Optional<Register> in(SipMessage request) {
    try {
      return request.method().equals("REGISTER") ? Optional.of(of(request)) : Optional.empty();
    } catch (Refusal unreadable) {
      return Optional.empty();
    }
  }

  /** A number of seconds. One of more than ten digits is cut to ten, which is beyond any limit. */
  public static Optional<Duration> seconds(String text) {
    if (Digits.are(text, 10)) {
      return Optional.of(Duration.ofSeconds(Long.parseLong(text)));
    }
    Matcher number = SECONDS.matcher(text);
    return number.matches()
        ? Optional.of(Duration.ofSeconds(Long.parseLong(number.group(1))))
        : Optional.empty();
  }

  /** The one place that says which of a user's contacts this is (TS 24.229 5.4.1.2.2, 7.2A.13). */
  private static ContactKey keyOf(Impi impi, NameAddress contact, SipMessage request) {
    if (contact.sipUri().filter(uri -> uri.parameters().containsKey("sos")).isPresent()) {
      return ContactKey.emergency(impi);
    }
    return contact
        .parameter("reg-id")
        .filter(REG_ID.asMatchPredicate())
        .filter(any -> request.entries("Supported").contains("outbound"))
        .flatMap(
            regId ->
                contact
                    .parameter("+sip.instance")
                    .map(INSTANCE::matcher)
                    .filter(Matcher::matches)
                    .map(
                        id ->
                            ContactKey.flow(
                                impi, id.group(1).toLowerCase(Locale.ROOT), Long.parseLong(regId))))
        .orElse(ContactKey.of(impi));
  }

  /** The contact that it binds or removes. Empty for a query, and for a star. */
  private Optional<NameAddress> named() {
    return contact().or(() -> contacts.stream().findFirst()).filter(one -> !one.uri().equals("*"));
  }

  /** One that names no contact is for the contact whose way it has come by. */
  public Register onFlowOf(ContactKey holder) {
    return named().isEmpty() && holder.impi().equals(impi) ? under(holder) : this;
  }

  private Register under(ContactKey key) {
    return new Register(impi, impu, credentials, contacts, expires, key);
  }

  /**
   * @param held the user's other flows
   */
  public static void requireRoomForFlow(long held, Settings settings) throws Refusal {
    if (held >= settings.get(UserKeys.MAX_FLOWS)) {
      throw new Refusal(
          CoreReason.TOO_MANY_FLOWS,
          "The user has "
              + held
              + " flows already. Remove them with sallyport deregister, or raise max-flows.");
    }
  }

  /** Empty if Authorization lacks the parameter. */
  public String credential(String name) {
    return credentials.flatMap(given -> given.get(name)).orElse("");
  }

  public String nonce() {
    return credential("nonce");
  }

  /** Whether it carries a response to a challenge. */
  public boolean answers() {
    return !nonce().isEmpty() && !credential("response").isEmpty() && credential("auts").isEmpty();
  }

  /** Whether it reports that the SIM refused a challenge (TS 24.229 5.1.1.5.3). */
  public boolean declines() {
    return !nonce().isEmpty() && !answers();
  }

  /** Only the core may believe this: the P-CSCF replaces what a phone wrote. */
  public IntegrityProtection protection() {
    return IntegrityProtection.of(credential(IntegrityProtection.PARAMETER));
  }

  /** The contact to bind. A phone may list old ones beside it, to remove them. */
  public Optional<NameAddress> contact() {
    for (NameAddress contact : contacts) {
      if (expiry(contact).filter(Duration::isZero).isEmpty()) {
        return Optional.of(contact);
      }
    }
    return Optional.empty();
  }

  public Optional<Duration> expiry(NameAddress contact) {
    return contact.parameter("expires").flatMap(Register::seconds).or(() -> expires);
  }

  public boolean deregisters() {
    return !contacts.isEmpty() && contact().isEmpty();
  }

  private static Refusal malformed(String text) {
    return new Refusal(AccessReason.MALFORMED_IDENTITY, text);
  }
}
