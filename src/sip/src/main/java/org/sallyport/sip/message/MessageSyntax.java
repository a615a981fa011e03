package org.sallyport.sip.message;

import java.text.ParseException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringTokenizer;
import java.util.function.Predicate;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.text.Digits;
import org.sallyport.core.text.Token;
import org.sallyport.sip.SipReason;

/**
 * Checks what a proxy relies on (RFC 3261 16.3 step 1). Other headers pass as text, so that nothing
 * respells or refuses what a phone wrote.
 */
public final class MessageSyntax {
  private static final List<String> MANDATORY = List.of("From", "To", "Call-ID", "CSeq");
  private static final Map<String, List<String>> MANDATORY_BY_METHOD =
      Map.of(
          "NOTIFY",
          List.of("Event", "Subscription-State"),
          "PUBLISH",
          List.of("Event"),
          "REFER",
          List.of("Refer-To"));
  private static final long MAX_SEQUENCE = 0xFFFF_FFFFL;
  private static final int MAX_HOPS = 255;

  /**
   * @param isSingle whether a second line makes the message malformed
   */
  private record Rule(String header, boolean isSingle, Predicate<HeaderField> accepts) {}

  /** A response's own are replaced by its request's. */
  private static final List<Rule> IDENTIFYING =
      List.of(
          new Rule("From", true, field -> AddressSyntax.isParty(field.address())),
          new Rule("To", true, field -> AddressSyntax.isParty(field.address())),
          new Rule("Call-ID", true, field -> !field.value().isEmpty()),
          new Rule("CSeq", true, field -> isSequence(field.value())));

  private static final List<Rule> OTHERS =
      List.of(
          new Rule("Max-Forwards", true, field -> isNumber(field.value(), MAX_HOPS)),
          new Rule("Expires", true, field -> Digits.are(field.value())),
          new Rule("Event", true, field -> Token.is(beforeParameters(field))),
          new Rule("Content-Type", true, MessageSyntax::isMediaType),
          new Rule("Route", false, MessageSyntax::isAddressList),
          new Rule("Record-Route", false, MessageSyntax::isAddressList),
          new Rule("Contact", false, field -> field.value().equals("*") || isAddressList(field)));

  private MessageSyntax() {}

  public static void checkRequest(SipMessage request) throws Refusal {
    StartLine start = request.start();
    if (!start.isChecked && !request.isVersion2()) {
      throw new Refusal(SipReason.UNSUPPORTED_VERSION, "The request is not SIP/2.0.");
    }
    try {
      start.isChecked = start.isChecked || isRequestLine(request);
      if (!start.isChecked) {
        throw fault("its first line cannot be read");
      }
      check(request, IDENTIFYING);
      check(request, OTHERS);
      checkBody(request);
      if (!request
          .first("CSeq")
          .map(cseq -> cseq.substring(request.sequence().length()).strip())
          .equals(Optional.of(request.method()))) {
        throw fault("its CSeq does not name its method");
      }
      require(request, MANDATORY);
      require(request, MANDATORY_BY_METHOD.getOrDefault(request.method(), List.of()));
      if (request.method().equals("INVITE") && request.toTag().isEmpty()) {
        require(request, List.of("Contact")); // RFC 3261 8.1.1.8
      }
      // The registrar has its own words for that.
      if (!request.method().equals("REGISTER")) {
        for (NameAddress contact : request.addresses("Contact")) {
          if (!AddressSyntax.isSipScheme(contact.uri())) {
            throw fault("its Contact is not a sip: URI");
          }
        }
      }
    } catch (ParseException e) {
      throw new Refusal(
          SipReason.MALFORMED_MESSAGE, "The request is malformed: " + e.getMessage() + ".");
    }
  }

  public static void checkResponse(SipMessage response) throws Refusal {
    try {
      check(response, OTHERS);
      checkBody(response);
    } catch (ParseException e) {
      throw new Refusal(
          SipReason.MALFORMED_MESSAGE, "A response is malformed: " + e.getMessage() + ".");
    }
  }

  private static boolean isRequestLine(SipMessage request) {
    return new StringTokenizer(request.startLine()).countTokens() == 3
        && Token.is(request.method())
        && AddressSyntax.isUri(request.requestUri());
  }

  private static void check(SipMessage message, List<Rule> rules) throws ParseException {
    for (Rule rule : rules) {
      boolean seen = false;
      for (HeaderField field : message.fieldArray()) {
        if (!field.is(rule.header())) {
          continue;
        }
        if (seen && rule.isSingle()) {
          throw fault("it has more than one " + field.name());
        }
        field.isChecked = field.isChecked || rule.accepts().test(field);
        if (!field.isChecked) {
          throw fault("its " + rule.header() + " cannot be read");
        }
        seen = true;
      }
    }
  }

  private static void require(SipMessage request, List<String> headers) throws ParseException {
    for (String header : headers) {
      if (request.field(header).isEmpty()) {
        throw fault("it has no " + header);
      }
    }
  }

  /** RFC 3261 18.3. */
  private static void checkBody(SipMessage message) throws ParseException {
    if (message.bodyLength() < SipMessageParser.contentLength(message).orElse(0)) {
      throw fault("its body is shorter than its Content-Length");
    }
  }

  private static boolean isAddressList(HeaderField field) {
    for (NameAddress address : field.addresses()) {
      if (!AddressSyntax.isAddress(address)) {
        return false;
      }
    }
    return !field.addresses().isEmpty();
  }

  private static boolean isSequence(String value) {
    StringTokenizer words = new StringTokenizer(value);
    return words.countTokens() == 2
        && isNumber(words.nextToken(), MAX_SEQUENCE)
        && Token.is(words.nextToken());
  }

  private static boolean isMediaType(HeaderField field) {
    String[] names = beforeParameters(field).split("/", -1);
    return names.length == 2 && Token.is(names[0].strip()) && Token.is(names[1].strip());
  }

  private static String beforeParameters(HeaderField field) {
    int semicolon = field.value().indexOf(';');
    return semicolon < 0 ? field.value() : field.value().substring(0, semicolon).strip();
  }

  private static boolean isNumber(String text, long max) {
    try {
      return Digits.are(text) && Long.parseLong(text) <= max;
    } catch (NumberFormatException tooLong) {
      return false;
    }
  }

  private static ParseException fault(String text) {
    return new ParseException(text, 0);
  }
}
