package org.sallyport.subsystem;

import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jboss.as.controller.AbstractAttributeDefinitionBuilder;
import org.jboss.as.controller.AttributeDefinition;
import org.jboss.as.controller.OperationFailedException;
import org.jboss.as.controller.SimpleAttributeDefinitionBuilder;
import org.jboss.as.controller.StringListAttributeDefinition;
import org.jboss.as.controller.access.management.SensitiveTargetAccessConstraintDefinition;
import org.jboss.as.controller.client.helpers.MeasurementUnit;
import org.jboss.as.controller.operations.validation.ModelTypeValidator;
import org.jboss.dmr.ModelNode;
import org.jboss.dmr.ModelType;
import org.sallyport.core.net.Port;
import org.sallyport.core.settings.Effect;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.text.Words;

/** Makes an attribute of each setting. Its type is that of the setting's default value. */
final class SettingAttributes {
  private SettingAttributes() {}

  /** The settings that the subsystem can hold. */
  static List<Setting<?>> stored() {
    return SettingKeys.all().stream()
        .filter(setting -> Effect.of(setting) != Effect.BEFORE_BOOT)
        .toList();
  }

  static AttributeDefinition of(Setting<?> setting) {
    ModelType type = type(setting);
    AbstractAttributeDefinitionBuilder<?, ?> builder =
        type == ModelType.LIST ? list(setting) : single(setting);
    builder.setRequired(false);
    if (!setting.defaultText().isEmpty()) {
      builder.setDefaultValue(value(setting, setting.defaultText()));
    }
    if (setting.isSecret()) {
      builder.addAccessConstraint(SensitiveTargetAccessConstraintDefinition.CREDENTIAL);
    }
    switch (Effect.of(setting)) {
      case AT_RELOAD -> builder.setRestartAllServices();
      case BEFORE_BOOT -> builder.setStorageRuntime().setRuntimeServiceNotRequired();
      case AT_ONCE, UNLESS_PORTS_CHANGE -> {}
    }
    return builder.build();
  }

  /** The defined attributes of the subsystem's model, in the order of SettingKeys. */
  static Map<String, String> texts(ModelNode model) {
    Map<String, String> texts = new LinkedHashMap<>();
    for (Setting<?> setting : stored()) {
      if (model.hasDefined(setting.name())) {
        texts.put(setting.name(), text(model.get(setting.name())));
      }
    }
    return texts;
  }

  static ModelNode value(Setting<?> setting, String text) {
    return switch (type(setting)) {
      case BOOLEAN -> new ModelNode(Boolean.parseBoolean(text));
      case INT -> new ModelNode(Integer.parseInt(text));
      case LIST -> items(text);
      default -> new ModelNode(text);
    };
  }

  private static AbstractAttributeDefinitionBuilder<?, ?> list(Setting<?> setting) {
    return new StringListAttributeDefinition.Builder(setting.name())
        .setMinSize(0)
        .setElementValidator(new ModelTypeValidator(ModelType.STRING))
        .setCorrector((given, old) -> given.isDefined() ? items(text(given)) : given);
  }

  private static AbstractAttributeDefinitionBuilder<?, ?> single(Setting<?> setting) {
    SimpleAttributeDefinitionBuilder builder =
        SimpleAttributeDefinitionBuilder.create(setting.name(), type(setting));
    Object initial = setting.parse(setting.defaultText());
    if (initial instanceof Duration) {
      builder.setMeasurementUnit(MeasurementUnit.SECONDS);
    }
    if (initial instanceof Enum<?> choice) {
      builder.setAllowedValues(
          Arrays.stream(choice.getDeclaringClass().getEnumConstants())
              .map(Words::of)
              .toArray(String[]::new));
    }
    // This runs at boot too, when a secret's file may be gone. {@link CheckSettingsHandler} checks
    // it.
    return setting.isSecret()
        ? builder
        : builder.setValidator((name, value) -> validate(setting, value));
  }

  /** Comes before WildFly's conversion, which would take 1.5 for 1. */
  private static void validate(Setting<?> setting, ModelNode value)
      throws OperationFailedException {
    try {
      setting.parse(text(value));
    } catch (IllegalArgumentException e) {
      throw new OperationFailedException(e.getMessage(), e);
    }
  }

  private static ModelType type(Setting<?> setting) {
    Object initial = setting.parse(setting.defaultText());
    if (initial instanceof Boolean) {
      return ModelType.BOOLEAN;
    }
    if (initial instanceof Integer || initial instanceof Duration || initial instanceof Port) {
      return ModelType.INT;
    }
    return initial instanceof List<?> ? ModelType.LIST : ModelType.STRING;
  }

  private static String text(ModelNode value) {
    return value.getType() == ModelType.LIST
        ? value.asList().stream().map(ModelNode::asString).collect(Collectors.joining(","))
        : value.asString();
  }

  private static ModelNode items(String text) {
    ModelNode items = new ModelNode().setEmptyList();
    if (!text.isBlank()) {
      Arrays.stream(text.split(",", -1)).map(String::strip).forEach(items::add);
    }
    return items;
  }
}
