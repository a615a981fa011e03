package org.sallyport.core.settings;

import java.util.List;

/**
 * The settings for how a gateway's RADIUS accounting is read. {@link SettingKeys} includes them.
 */
public final class AccountingKeys {
  public static final Setting<Boolean> RADIUS_STOP_INDICATOR =
      new Setting<>(
          "radius-stop-indicator",
          "false",
          "Whether to ignore a STOP without 3GPP-Session-Stop-Indicator. Use this if a gateway sends a STOP for each PDP context.",
          Parsers::bool);
  public static final Setting<Boolean> RADIUS_TIMESTAMPS =
      new Setting<>(
          "radius-timestamps",
          "false",
          "Whether accounting needs an Event-Timestamp within a minute of the server's clock. This prevents replays.",
          Parsers::bool);
  public static final Setting<Boolean> RADIUS_SHARED_PREFIXES =
      new Setting<>(
          "radius-shared-prefixes",
          "false",
          "Whether Framed-Interface-Id is part of a bearer's address. Use this if a gateway gives one IPv6 prefix to several phones.",
          Parsers::bool);

  static final List<Setting<?>> ALL =
      List.of(RADIUS_STOP_INDICATOR, RADIUS_TIMESTAMPS, RADIUS_SHARED_PREFIXES);

  private AccountingKeys() {}
}
