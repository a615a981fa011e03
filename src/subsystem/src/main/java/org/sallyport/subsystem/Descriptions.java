package org.sallyport.subsystem;

import java.util.Locale;
import java.util.ResourceBundle;
import org.jboss.as.controller.descriptions.StandardResourceDescriptionResolver;
import org.sallyport.core.settings.Effect;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;

/** The descriptions in SettingKeys for the settings, and descriptions.properties for the rest. */
final class Descriptions extends StandardResourceDescriptionResolver {
  static final Descriptions INSTANCE = new Descriptions();

  private Descriptions() {
    super(
        SallyportExtension.NAME,
        "org.sallyport.subsystem.descriptions",
        Descriptions.class.getClassLoader(),
        true,
        false);
  }

  @Override
  public String getResourceAttributeDescription(String name, Locale locale, ResourceBundle bundle) {
    return SettingKeys.named(name)
        .map(Descriptions::describe)
        .orElseGet(() -> super.getResourceAttributeDescription(name, locale, bundle));
  }

  @Override
  public String getOperationParameterDescription(
      String operation, String name, Locale locale, ResourceBundle bundle) {
    return operation.equals("add")
        ? getResourceAttributeDescription(name, locale, bundle)
        : bundle.getString("parameter." + name);
  }

  private static String describe(Setting<?> setting) {
    return setting.description()
        + " "
        + switch (Effect.of(setting)) {
          case AT_ONCE -> "A change applies at once.";
          case UNLESS_PORTS_CHANGE ->
              "A change applies at once, but needs a reload if it adds or removes ipsec or tls.";
          case AT_RELOAD -> "A change needs a reload.";
          case BEFORE_BOOT ->
              "WildFly needs it before any subsystem, so only --set or the system property "
                  + Setting.PROPERTY_PREFIX
                  + setting.name()
                  + " changes it.";
        };
  }
}
