package org.sallyport.core.settings;

import java.util.function.Function;

/**
 * One setting.
 *
 * @param parser throws {@link IllegalArgumentException} with what it expected
 */
public record Setting<T>(
    String name, String defaultText, String description, Function<String, T> parser) {
  public static final String PROPERTY_PREFIX = "sallyport.";

  /**
   * Reads a value.
   *
   * @throws IllegalArgumentException with a sentence for the operator
   */
  public T parse(String text) {
    try {
      return parser.apply(text.strip());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "The setting " + name + " has a bad value: " + e.getMessage() + ".", e);
    }
  }

  public boolean isSecret() {
    return equals(SettingKeys.RADIUS_SECRET);
  }

  /** A value as a log or a listing may show it. */
  public String shown(String text) {
    return isSecret() || equals(SettingKeys.DATABASE_PASSWORD) ? "[hidden]" : text;
  }
}
