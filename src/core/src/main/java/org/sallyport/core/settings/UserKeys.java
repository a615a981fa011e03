package org.sallyport.core.settings;

import java.util.List;

/** The settings that limit one user. {@link SettingKeys} includes them. */
public final class UserKeys {
  public static final Setting<Integer> MAX_FLOWS =
      new Setting<>(
          "max-flows",
          "4",
          "How many contacts with reg-id one private identity may have registered at a time.",
          Parsers.number(1, 32));
  public static final Setting<Integer> MAX_OUTSIDE_CALLS =
      new Setting<>(
          "max-outside-calls",
          "256",
          "How many calls of one user may leave by routes at a time.",
          Parsers.number(1, 100_000));

  static final List<Setting<?>> ALL = List.of(MAX_FLOWS, MAX_OUTSIDE_CALLS);

  private UserKeys() {}
}
