package org.sallyport.core.settings;

import java.util.List;
import java.util.Optional;

/** The settings of the dial plan. {@link SettingKeys} includes them. */
public final class NumberKeys {
  public static final Setting<Optional<String>> COUNTRY_CODE =
      new Setting<>(
          "country-code",
          "",
          "This network's country code, such as 49. If it is not set, dialled digits are taken to begin with theirs.",
          Parsers.optional(NumberKeys::countryCode));
  public static final Setting<String> NATIONAL_PREFIX =
      new Setting<>(
          "national-prefix",
          "0",
          "What people dial before a national number, or none. It needs country-code.",
          NumberKeys::prefix);
  public static final Setting<String> INTERNATIONAL_PREFIX =
      new Setting<>(
          "international-prefix",
          "00",
          "What people dial in place of the plus sign, or none. It needs country-code.",
          NumberKeys::prefix);

  static final List<Setting<?>> ALL = List.of(COUNTRY_CODE, NATIONAL_PREFIX, INTERNATIONAL_PREFIX);

  private NumberKeys() {}

  private static String countryCode(String text) {
    if (!text.matches("\\+?[1-9][0-9]{0,2}")) {
      throw new IllegalArgumentException("use one to three digits without a prefix, such as 49");
    }
    return text.replace("+", "");
  }

  private static String prefix(String text) {
    if (!text.matches("[0-9]{0,6}|none")) {
      throw new IllegalArgumentException("use up to six digits, or none");
    }
    return text.replace("none", "");
  }
}
