package org.sallyport.core.settings;

import java.time.Duration;
import java.util.List;

/** The settings for automatic backups. {@link SettingKeys} includes them. */
public final class BackupKeys {
  public static final Setting<Duration> BACKUP_INTERVAL =
      new Setting<>(
          "backup-interval",
          "3600",
          "The seconds between automatic backups.",
          Parsers.seconds(1, SettingKeys.YEAR_SECONDS));
  public static final Setting<Integer> BACKUPS_KEPT =
      new Setting<>(
          "backups-kept",
          "24",
          "How many automatic backups are kept. With 0, none is taken.",
          Parsers.number(0, 10_000));

  static final List<Setting<?>> ALL = List.of(BACKUP_INTERVAL, BACKUPS_KEPT);

  private BackupKeys() {}
}
