package org.sallyport.sipapp.pcscf.history;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;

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

  static byte[] octets(SipMessage message) {
    List<HeaderField> fields = new ArrayList<>(message.fields());
    fields.replaceAll(MaskedMessage::field);
    return message.with(fields, body(message)).octets();
  }

  private static HeaderField field(HeaderField field) {
    if (!mentionsAuth(field.name())) {
      return field;
    }
    String value = field.value();
    String lower = value.toLowerCase(Locale.ROOT);
    boolean isAka =
        lower.contains("algorithm=akav") || (lower.contains("akav") && AKA.matcher(value).find());
    String withoutKeys = overwritten(KEYS, value, firstOf(lower, value, "ck", "ik", "rspauth"));
    return new HeaderField(
        field.name(),
        isAka
            ? withoutKeys
            : overwritten(RESPONSE, withoutKeys, firstOf(lower, value, "response")));
  }

  /** Where to begin a search, since the expressions are slow. */
  private static int firstOf(String lower, String value, String... words) {
    if (lower.length() != value.length()) {
      return 0;
    }
    int first = value.length();
    for (String word : words) {
      int at = lower.indexOf(word);
      first = at < 0 ? first : Math.min(first, at);
    }
    return first;
  }

  private static boolean mentionsAuth(String name) {
    for (int i = 0; i + 4 <= name.length(); i++) {
      if ((name.charAt(i) | 0x20) == 'a' && name.regionMatches(true, i, "auth", 0, 4)) {
        return true;
      }
    }
    return false;
  }

  /** What users write to each other, and the digits that they key in, are not the operator's. */
  private static byte[] body(SipMessage message) {
    String body = new String(message.body(), StandardCharsets.ISO_8859_1);
    if (body.isEmpty()) {
      return new byte[0];
    }
    boolean isPrivate = message.method().equals("MESSAGE") || message.method().equals("INFO");
    return (isPrivate ? "x".repeat(body.length()) : overwritten(MEDIA_KEYS, body, 0))
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  private static String overwritten(Pattern secret, String text, int from) {
    if (from == text.length()) {
      return text;
    }
    char[] characters = text.toCharArray();
    Matcher found = secret.matcher(text).region(from, text.length()).useTransparentBounds(true);
    while (found.find()) {
      Arrays.fill(characters, found.start(1), found.end(1), 'x');
    }
    return new String(characters);
  }
}
