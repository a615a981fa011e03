package org.sallyport.core.secagree;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.sallyport.core.text.HeaderParameters;
import org.sallyport.core.text.Token;
import org.sallyport.core.text.Vocabulary;

/** Reads the grammar of RFC 3329 2.2 into normal form. */
final class MechanismParser {

  private static final Set<String> NUMERIC =
      Set.of("q", "spi", "spi-c", "spi-s", "port1", "port2", "port-c", "port-s");
  private static final Pattern NUMBER = Pattern.compile("[0-9]{1,10}(\\.[0-9]{0,3})?");

  private static final Vocabulary WORDS =
      new Vocabulary(
          """
      ipsec-3gpp tls alg ealg prot mod q spi-c spi-s port-c port-s esp trans null aes-cbc aes-gcm
      des-ede3-cbc hmac-md5-96 hmac-sha-1-96 aes-gmac""");

  private final String text;
  private int at;

  MechanismParser(String text) {
    this.text = text;
  }

  List<Mechanism> mechanisms() throws MalformedHeaderException {
    List<Mechanism> all = new ArrayList<>();
    do {
      all.add(mechanism());
    } while (take(','));
    if (at < text.length()) {
      throw expected("a comma or a semicolon");
    }
    return all;
  }

  private Mechanism mechanism() throws MalformedHeaderException {
    String name = token("a mechanism name", "");
    HeaderParameters.Builder<String> parameters = new HeaderParameters.Builder<>(9);
    while (take(';')) {
      String parameter = token("a parameter name", "");
      if (!parameters.add(parameter, take('=') ? value(parameter) : "")) {
        throw new MalformedHeaderException(
            "a parameter is given twice, before character " + (at + 1));
      }
    }
    return new Mechanism(name, parameters.build());
  }

  private String value(String parameter) throws MalformedHeaderException {
    if (take('"')) {
      return quoted();
    }
    String value = token("a parameter value", ":[]");
    boolean isNormal = value.charAt(0) != '0' && value.indexOf('.') < 0;
    return !isNormal && NUMERIC.contains(parameter) && NUMBER.matcher(value).matches()
        ? withoutNeedlessZeros(value)
        : value;
  }

  private static String withoutNeedlessZeros(String number) {
    int point = number.indexOf('.');
    int endOfWhole = point < 0 ? number.length() : point;
    int start = 0;
    while (start < endOfWhole - 1 && number.charAt(start) == '0') {
      start++;
    }
    int end = number.length();
    while (end > endOfWhole && (number.charAt(end - 1) == '0' || end - 1 == point)) {
      end--;
    }
    return number.substring(start, end);
  }

  private String quoted() throws MalformedHeaderException {
    int start = at - 1;
    while (at < text.length() && text.charAt(at) != '"') {
      at += text.charAt(at) == '\\' ? 2 : 1;
    }
    if (at >= text.length()) {
      throw new MalformedHeaderException("a quoted value does not end");
    }
    return text.substring(start, ++at);
  }

  private String token(String what, String moreMarks) throws MalformedHeaderException {
    skipSpace();
    int start = at;
    while (at < text.length() && isToken(text.charAt(at), moreMarks)) {
      at++;
    }
    if (at == start) {
      throw expected(what);
    }
    return WORDS.substring(text, start, at).toLowerCase(Locale.ROOT);
  }

  private static boolean isToken(char c, String moreMarks) {
    return Token.allows(c) || moreMarks.indexOf(c) >= 0;
  }

  private boolean take(char wanted) {
    skipSpace();
    boolean found = at < text.length() && text.charAt(at) == wanted;
    if (found) {
      at++;
    }
    return found;
  }

  private void skipSpace() {
    while (at < text.length()
        && text.charAt(at) <= ' '
        && " \t\r\n".indexOf(text.charAt(at)) >= 0) {
      at++;
    }
  }

  private MalformedHeaderException expected(String what) {
    return new MalformedHeaderException("expected " + what + " at character " + (at + 1));
  }
}
