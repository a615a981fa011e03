package org.sallyport.core.digest;

import java.util.Locale;
import java.util.regex.Pattern;
import org.sallyport.core.digest.DigestParameters.Value;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.text.HeaderParameters;
import org.sallyport.core.text.Token;
import org.sallyport.core.text.Vocabulary;

/** Reads the Digest grammar of RFC 3261 25.1 in one pass. Its errors quote no value. */
final class DigestParser {
  static final int MAX_LENGTH = 8192;
  private static final Pattern FOLD = Pattern.compile("\r?\n[ \t]+");

  private static final Vocabulary WORDS =
      new Vocabulary(
          "Digest AKAv1-MD5 algorithm auth ck cnonce ik integrity-protected nc nonce opaque qop realm response uri username");

  private final String text;
  private int at;

  DigestParser(String headerValue) {
    boolean isFolded = headerValue.indexOf('\n') >= 0;
    this.text = (isFolded ? FOLD.matcher(headerValue).replaceAll(" ") : headerValue).strip();
  }

  static boolean hasControl(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isISOControl(text.charAt(i)) && text.charAt(i) != '\t') {
        return true;
      }
    }
    return false;
  }

  HeaderParameters<Value> parse() throws MalformedHeaderException {
    if (text.length() > MAX_LENGTH) {
      throw new MalformedHeaderException("the header is over " + MAX_LENGTH + " characters long");
    }
    if (hasControl(text)) {
      throw new MalformedHeaderException("the header holds a control character");
    }
    if (!upTo(" \t").equalsIgnoreCase("Digest")) {
      throw new MalformedHeaderException("the scheme is not Digest");
    }
    HeaderParameters.Builder<Value> values = new HeaderParameters.Builder<>(12);
    // The list rule of RFC 2617 allows empty elements.
    for (skip(" \t,"); at < text.length(); skip(" \t,")) {
      String name = upTo(" \t=,").toLowerCase(Locale.ROOT);
      if (!Token.is(name) || !take('=')) {
        throw new MalformedHeaderException(
            "parameter " + (values.build().size() + 1) + " is not of the form name=value");
      }
      if (!values.add(name, take('"') ? quoted(name) : bare(name))) {
        throw new MalformedHeaderException("the parameter " + name + " occurs twice");
      }
      if (!take(',') && at < text.length()) {
        throw new MalformedHeaderException("a comma is missing after the parameter " + name);
      }
    }
    return values.build();
  }

  private Value quoted(String name) throws MalformedHeaderException {
    int end = text.indexOf('"', at);
    int escape = text.indexOf('\\', at);
    if (end >= 0 && (escape < 0 || escape > end)) {
      String plain = text.substring(at, end);
      at = end + 1;
      return new Value(plain, true);
    }
    StringBuilder value = new StringBuilder();
    while (at < text.length()) {
      char next = text.charAt(at++);
      if (next == '"') {
        return new Value(value.toString(), true);
      }
      value.append(next == '\\' && at < text.length() ? text.charAt(at++) : next);
    }
    throw new MalformedHeaderException("the value of " + name + " has no closing quote");
  }

  /** Some phones leave URIs and base64 unquoted. Those get their quotes when printed. */
  private Value bare(String name) throws MalformedHeaderException {
    String value = upTo(" \t,");
    if (value.indexOf('"') >= 0) {
      throw new MalformedHeaderException("the value of " + name + " has a stray quote");
    }
    return new Value(value, !Token.is(value));
  }

  private boolean take(char expected) {
    skip(" \t");
    boolean found = at < text.length() && text.charAt(at) == expected;
    if (found) {
      at++;
    }
    return found;
  }

  private void skip(String characters) {
    while (at < text.length() && characters.indexOf(text.charAt(at)) >= 0) {
      at++;
    }
  }

  private String upTo(String stops) {
    int start = at;
    while (at < text.length() && stops.indexOf(text.charAt(at)) < 0) {
      at++;
    }
    return WORDS.substring(text, start, at);
  }
}
