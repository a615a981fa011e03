package org.sallyport.sipapp.common;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.identity.DialPlan;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.sip.message.SipUri;

/** Reads the number in a Request-URI, however the phone has wrapped it (RFC 3261 19.1.6). */
public final class DialledNumber {
  private static final Pattern NUMBER =
      Pattern.compile("(?i)(?:tel:|sips?:(?=[^@]*@))(\\+|%2B)?([0-9().-]+)(?:[;@].*)?");
  private static final Pattern STAR_CODE =
      Pattern.compile("(?i)(?:tel:|sips?:(?=[^@]*@))([*#][0-9*#+]*)(?:[;@].*)?");
  private static final Pattern GLOBAL_CONTEXT =
      Pattern.compile("(?i);phone-context=(?:\\+|%2B)([0-9][0-9().-]*)(?:[;@]|$)");
  private static final Pattern SEPARATORS = Pattern.compile("[().-]");

  private DialledNumber() {}

  /** The digits alone. */
  public static Optional<String> digits(String uri) {
    Matcher number = NUMBER.matcher(uri);
    return number.matches()
        ? Optional.of(plain(number.group(2))).filter(digits -> !digits.isEmpty())
        : Optional.empty();
  }

  /** Keys that begin with a star or a hash, such as {@code *100#}. */
  public static Optional<String> starCode(String uri) {
    Matcher code = STAR_CODE.matcher(uri.replace("%23", "#").replaceAll("(?i)%2A", "*"));
    return code.matches() ? Optional.of(code.group(1)) : Optional.empty();
  }

  /** The domain of a URI that is not ours. Some phones write their own number as the host. */
  public static Optional<String> foreignDomain(String uri, Settings settings) {
    return SipUri.parse(uri)
        .map(SipUri::host)
        .filter(host -> !host.equals(settings.get(SettingKeys.DOMAIN)))
        .filter(host -> !host.chars().allMatch(Character::isDigit));
  }

  /**
   * The identities that the URI may mean, likeliest first. HSSs store a number with a plus sign or
   * without.
   */
  public static List<Impu> identities(String uri, Settings settings) {
    List<String> numbers = read(uri, settings).map(DialPlan.Reading::subscribers).orElse(List.of());
    List<String> forms = new ArrayList<>();
    if (numbers.isEmpty() || digits(uri).filter(numbers::contains).isPresent()) {
      forms.add(uri);
    }
    numbers.forEach(number -> forms.addAll(List.of("tel:+" + number, "tel:" + number)));
    return forms.stream().flatMap(form -> Impu.tryParse(form).stream()).distinct().toList();
  }

  /** The URI with its number made global, or else as it is. */
  public static String global(String uri, Settings settings) {
    return read(uri, settings)
        .flatMap(DialPlan.Reading::global)
        .map(number -> withNumber(uri, number, settings))
        .orElse(uri);
  }

  /** A URI of the same scheme for a global number. */
  public static String withNumber(String uri, String number, Settings settings) {
    return uri.regionMatches(true, 0, "tel:", 0, 4)
        ? "tel:+" + number
        : "sip:+" + number + "@" + settings.get(SettingKeys.DOMAIN) + ";user=phone";
  }

  /** Whether it holds a number without a plus sign. */
  public static boolean isLocal(String uri) {
    Matcher number = NUMBER.matcher(uri);
    return number.matches() && number.group(1) == null;
  }

  private static Optional<DialPlan.Reading> read(String uri, Settings settings) {
    return digits(uri)
        .filter(any -> foreignDomain(uri, settings).isEmpty())
        .map(
            digits ->
                isLocal(uri)
                    ? settings.dialPlan().read(digits, globalContext(uri))
                    : new DialPlan.Reading(List.of(digits), Optional.empty()));
  }

  private static Optional<String> globalContext(String uri) {
    Matcher context = GLOBAL_CONTEXT.matcher(uri);
    return context.find() ? Optional.of(plain(context.group(1))) : Optional.empty();
  }

  private static String plain(String number) {
    return SEPARATORS.matcher(number).replaceAll("");
  }
}
