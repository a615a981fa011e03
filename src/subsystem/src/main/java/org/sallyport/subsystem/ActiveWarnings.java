package org.sallyport.subsystem;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.subsystem.link.DeploymentLink;

/** Why a setting is not what the operator saved. The web console ignores a response's warnings. */
final class ActiveWarnings {
  private ActiveWarnings() {}

  static List<String> all() {
    Map<String, String> overrides = Settings.overrides(System.getProperties());
    Stream<String> overridden =
        DeploymentLink.stored().entrySet().stream()
            .filter(stored -> !stored.getValue().equals(overrides.get(stored.getKey())))
            .flatMap(stored -> ofOverride(stored.getKey()).stream())
            .sorted();
    return Stream.concat(
            Stream.ofNullable(System.getProperty(Settings.ROLLBACK_PROPERTY)), overridden)
        .toList();
  }

  /** Present if the stored value of that setting is not used. */
  static Optional<String> ofOverride(String name) {
    return Optional.ofNullable(Settings.overrides(System.getProperties()).get(name))
        .map(
            value ->
                "The setting "
                    + name
                    + " is stored, but has no effect in this run: --set, or the system property "
                    + Setting.PROPERTY_PREFIX
                    + name
                    + ", overrides it with '"
                    + SettingKeys.named(name).map(setting -> setting.shown(value)).orElse("")
                    + "'.");
  }
}
