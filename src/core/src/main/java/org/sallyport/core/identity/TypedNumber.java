package org.sallyport.core.identity;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A telephone number or an IMSI as people type it, or paste it from an address book. */
public final class TypedNumber {
  /** Address books put invisible direction marks round a number. */
  private static final Pattern INVISIBLE = Pattern.compile("\\p{Cf}");

  private static final Pattern NUMBER =
      Pattern.compile("(?i)(tel:|imsi-|msisdn-)?([\\h(]*+\\+?[0-9\\h\\p{Pd}()./]*+)");

  /** An IPv4 address or prefix, or a part of one. */
  private static final Pattern ADDRESS =
      Pattern.compile("\\.?([0-9]{1,3}\\.){1,3}[0-9]{0,3}(/[0-9]+)?|\\.[0-9]+");

  private TypedNumber() {}

  /** The digits, after any plus sign. Text that is no number only loses the spaces round it. */
  public static String plain(String typed) {
    String text = INVISIBLE.matcher(typed).replaceAll("").strip();
    Matcher number = NUMBER.matcher(text);
    if (!number.matches() || ADDRESS.matcher(text).matches()) {
      return text;
    }
    // In +49 (0)171, the 0 is dialled only from inside the country.
    String printed = number.group(2);
    String digits =
        (printed.contains("+") ? printed.replace("(0)", "") : printed).replaceAll("[^+0-9]", "");
    return digits.matches("\\+?") ? text : digits;
  }
}
