package org.sallyport.sipapp.pcscf.history;

import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;

/** A message with what must not be kept overwritten, octet for octet. */
final class MaskedMessage {
  private static final Pattern KEYS =
      Pattern.compile("(?i)\\b(?:ck|ik|rspauth)\\s*=\\s*\"?([^\",\\s]*)");

  /** With a password behind it, a digest can be attacked at leisure. With AKA it cannot. */
  private static final Pattern RESPONSE =
      Pattern.compile("(?i)\\bresponse\\s*=\\s*\"?([^\",\\s]*)");

  private static final Pattern AKA = Pattern.compile("(?i)algorithm\\s*=\\s*\"?AKAv");

  /** Keys for media (RFC 4568, RFC 4567, RFC 4566 5.12). */
  private static final Pattern MEDIA_KEYS =
      Pattern.compile("(?m)(?:inline:|^a=key-mgmt:|^k=)([^|;\\r\\n]*)");

  private MaskedMessage() {}

  /** What cannot be read might hide a key, and is overwritten whole. */
  static byte[] octets(byte[] message) {
    try {
      int body = SipMessageParser.endOfHead(message, 0, message.length);
      return octets(
          SipMessageParser.head(message, 0, body)
              .withBody(Arrays.copyOfRange(message, body, message.length), message.length));
    } catch (ParseException tooManyLines) {
      return "x".repeat(message.length).getBytes(StandardCharsets.US_ASCII);
    }
  }

  /**
   * Whether it has what users write to each other, or the digits that they key in. Those are not
   * the operator's, and are not kept even in memory.
   */
  static boolean hasPrivateBody(SipMessage message) {
    return message.bodyLength() > 0
        && (message.method().equals("MESSAGE") || message.method().equals("INFO"));
  }

  static byte[] octets(SipMessage message) {
    List<HeaderField> fields = new ArrayList<>(message.fields());
    fields.replaceAll(MaskedMessage::field);
    return message.with(fields, body(message)).octets();
  }

  private static HeaderField field(HeaderField field) {
    if (!field.name().toLowerCase(Locale.ROOT).contains("auth")) {
      return field;
    }
    String value = field.value();
    String withoutKeys = overwritten(KEYS, value);
    return new HeaderField(
        field.name(), AKA.matcher(value).find() ? withoutKeys : overwritten(RESPONSE, withoutKeys));
  }

  private static byte[] body(SipMessage message) {
    String body = new String(message.body(), StandardCharsets.ISO_8859_1);
    if (body.isEmpty()) {
      return new byte[0];
    }

    return (hasPrivateBody(message) ? "x".repeat(body.length()) : overwritten(MEDIA_KEYS, body))
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  private static String overwritten(Pattern secret, String text) {
    char[] characters = text.toCharArray();
    Matcher found = secret.matcher(text);
    while (found.find()) {
      Arrays.fill(characters, found.start(1), found.end(1), 'x');
    }
    return new String(characters);
  }
}
