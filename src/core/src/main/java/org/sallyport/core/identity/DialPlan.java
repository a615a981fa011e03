package org.sallyport.core.identity;

import java.util.List;
import java.util.Optional;

/**
 * Makes a local number global (TS 24.229 5.4.3.2 step 10). Numbers are digits without a plus sign.
 *
 * @param nationalPrefix empty if the country has none, as is the other
 */
public record DialPlan(
    Optional<String> countryCode, String nationalPrefix, String internationalPrefix) {
  /** Up to this many digits are an extension or a short code, which has no global form. */
  public static final int MAX_SHORT_DIGITS = 6;

  /** ITU-T E.164 6.1. */
  private static final int MAX_DIGITS = 15;

  /**
   * What a local number may mean.
   *
   * @param subscribers the numbers to look for among ours, likeliest first
   * @param global its meaning outside; empty if it is to leave as it was dialled
   */
  public record Reading(List<String> subscribers, Optional<String> global) {
    private static Reading only(String global) {
      return new Reading(List.of(global), Optional.of(global));
    }
  }

  /**
   * @param context the digits of a phone-context that is a global prefix (RFC 3966 5.1.5)
   */
  public Reading read(String digits, Optional<String> context) {
    Optional<String> prefix = context.filter(it -> it.length() + digits.length() <= MAX_DIGITS + 2);
    if (countryCode.isEmpty()) {
      return prefix
          .filter(it -> !digits.startsWith(it))
          .map(it -> inContext(digits, it))
          .map(global -> new Reading(List.of(digits, global), Optional.of(global)))
          .orElse(new Reading(List.of(digits), Optional.empty()));
    }
    String country = countryCode.get();
    if (prefix.filter(it -> !it.startsWith(country)).isPresent()) {
      return Reading.only(inContext(digits, prefix.get()));
    }
    Optional<String> prefixed =
        after(internationalPrefix, digits)
            .or(() -> after(nationalPrefix, digits).map(national -> country + national));
    if (prefixed.isPresent() && digits.length() > MAX_SHORT_DIGITS) {
      return Reading.only(prefixed.get());
    }
    // A context with more than the country code names an area.
    Optional<String> area = prefix.filter(it -> (it + digits).length() <= MAX_DIGITS);
    String global = prefixed.orElse(area.orElse(country) + digits);
    boolean isShort = digits.length() <= MAX_SHORT_DIGITS && area.orElse(country).equals(country);
    return new Reading(List.of(digits, global), Optional.of(global).filter(any -> !isShort));
  }

  private String inContext(String digits, String context) {
    return after(internationalPrefix, digits)
        .orElseGet(() -> context + after(nationalPrefix, digits).orElse(digits));
  }

  private static Optional<String> after(String prefix, String digits) {
    return !prefix.isEmpty() && digits.startsWith(prefix) && digits.length() > prefix.length()
        ? Optional.of(digits.substring(prefix.length()))
        : Optional.empty();
  }
}
