package org.sallyport.core.settings;

import java.util.function.Supplier;

/** The settings in force. The operator can change some of them at any time. */
@FunctionalInterface
public interface SettingsSource extends Supplier<Settings> {
  default <T> T get(Setting<T> setting) {
    return get().get(setting);
  }
}
