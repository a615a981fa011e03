package org.sallyport.sipapp.common;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.identity.Impu;
import org.sallyport.sip.message.SipUri;

/** Reads the number in a Request-URI, however the phone has wrapped it (RFC 3261 19.1.6). */
public final class DialledNumber {
  private static final Pattern NUMBER =
      Pattern.compile("(?i)(?:tel:|sips?:(?=[^@]*@))(?:\\+|%2B)?([0-9().-]+)(?:[;@].*)?");

  private DialledNumber() {}

  /** The digits alone. */
  public static Optional<String> digits(String uri) {
    Matcher number = NUMBER.matcher(uri);
    return number.matches()
        ? Optional.of(number.group(1).replaceAll("[().-]", "")).filter(digits -> !digits.isEmpty())
        : Optional.empty();
  }

  /**
   * The identities that the URI may mean, likeliest first. There is no dial plan: digits are an
   * MSISDN, which HSSs store with a plus sign or without.
   */
  public static List<Impu> identities(String uri, String domain) {
    List<String> forms = new ArrayList<>(List.of(uri));
    boolean isOurs = SipUri.parse(uri).map(sip -> sip.host().equals(domain)).orElse(true);
    digits(uri)
        .filter(digits -> isOurs)
        .ifPresent(digits -> forms.addAll(List.of("tel:+" + digits, "tel:" + digits)));
    return forms.stream().flatMap(form -> Impu.tryParse(form).stream()).distinct().toList();
  }
}
