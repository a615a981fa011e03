package org.sallyport.subsystem;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jboss.as.controller.AttributeDefinition;
import org.jboss.as.controller.OperationContext;
import org.jboss.as.controller.SimpleAttributeDefinitionBuilder;
import org.jboss.as.controller.SimpleMapAttributeDefinition;
import org.jboss.as.controller.registry.ManagementResourceRegistration;
import org.jboss.dmr.ModelNode;
import org.jboss.dmr.ModelType;
import org.sallyport.core.settings.Effect;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.subsystem.link.DeploymentLink;
import org.sallyport.subsystem.link.OperationRefusedException;
import org.sallyport.subsystem.link.Page;
import org.sallyport.subsystem.link.Query;
import org.sallyport.subsystem.link.RunningCore;

/** The read-only attributes. Those that need the EAR are undefined while it is not deployed. */
final class RuntimeAttributes {
  private static final Query FIRST = new Query("", 0, 20);

  private RuntimeAttributes() {}

  /** One of the core's listings. */
  @FunctionalInterface
  private interface Listing<T> {
    Page<T> page(Query query) throws OperationRefusedException;
  }

  private static Map<AttributeDefinition, Function<RunningCore, Object>> ofTheCore() {
    Map<AttributeDefinition, Function<RunningCore, Object>> ofTheCore = new LinkedHashMap<>();
    ofTheCore.put(single("ipsec-backend-in-use", ModelType.STRING), RunningCore::backend);
    ofTheCore.put(single("registration-count", ModelType.INT), RunningCore::registrationCount);
    ofTheCore.put(single("sa-set-count", ModelType.INT), RunningCore::saSetCount);
    ofTheCore.put(single("tls-session-count", ModelType.INT), RunningCore::tlsSessionCount);
    ofTheCore.put(single("call-count", ModelType.INT), RunningCore::callCount);
    ofTheCore.put(
        map("first-calls"),
        core ->
            first(
                core::calls,
                RunningCore.CallRow::id,
                row -> row.caller() + " to " + row.destination() + ", " + row.state()));
    ofTheCore.put(map("refusals"), RuntimeAttributes::refusals);
    ofTheCore.put(map("awaiting-reload"), RunningCore::awaitingReload);
    ofTheCore.put(
        map("first-registrations"),
        core ->
            first(
                core::registrations,
                RunningCore.RegistrationRow::impi,
                row -> row.mechanism() + " from " + row.address()));
    ofTheCore.put(
        map("first-sa-sets"),
        core ->
            first(
                core::saSets,
                row -> row.impi() + " SPI " + row.pcscf().spiS(),
                row -> row.state() + " " + row.algorithms()));
    ofTheCore.put(
        map("first-tls-sessions"),
        core ->
            first(
                core::tlsSessions,
                RunningCore.TlsSession::impi,
                row -> row.protocol() + " " + row.suite()));
    return ofTheCore;
  }

  static void register(ManagementResourceRegistration resource) {
    ofTheCore()
        .forEach(
            (attribute, read) ->
                register(
                    resource,
                    attribute,
                    () ->
                        DeploymentLink.running()
                            .map(read)
                            .map(ModelValues::of)
                            .orElseGet(ModelNode::new)));

    register(
        resource,
        single("ready", ModelType.BOOLEAN),
        () -> new ModelNode(DeploymentLink.running().filter(RunningCore::isReady).isPresent()));
    // Its name puts it first in the web console's form.
    register(
        resource,
        single("active-warnings", ModelType.STRING),
        () -> {
          List<String> warnings = ActiveWarnings.all();
          return warnings.isEmpty() ? new ModelNode() : ModelValues.of(String.join(" ", warnings));
        });
    register(resource, map("overrides"), () -> ModelValues.of(overrides()));
    for (Setting<?> setting : SettingKeys.all()) {
      if (Effect.of(setting) == Effect.BEFORE_BOOT) {
        register(
            resource,
            SettingAttributes.of(setting),
            () ->
                SettingAttributes.value(
                    setting, overrides().getOrDefault(setting.name(), setting.defaultText())));
      }
    }
  }

  private static void register(
      ManagementResourceRegistration resource,
      AttributeDefinition attribute,
      Supplier<ModelNode> read) {
    resource.registerReadOnlyAttribute(
        attribute,
        (context, operation) ->
            context.addStep(
                (later, same) -> later.getResult().set(read.get()),
                OperationContext.Stage.RUNTIME));
  }

  /** The web console shows attributes, and cannot run the operations that list. */
  private static <T> Map<String, String> first(
      Listing<T> listing, Function<T, String> key, Function<T, String> summary) {
    Map<String, String> rows = new LinkedHashMap<>();
    try {
      listing.page(FIRST).rows().forEach(row -> rows.put(key.apply(row), summary.apply(row)));
    } catch (OperationRefusedException e) {
      rows.put("error", e.sentence());
    }
    return rows;
  }

  private static Map<String, String> refusals(RunningCore core) {
    Map<String, String> counts = new LinkedHashMap<>();
    core.refusals().forEach((code, count) -> counts.put(code, count.toString()));
    return counts;
  }

  private static Map<String, String> overrides() {
    Map<String, String> given = Settings.overrides(System.getProperties());
    Map<String, String> shown = new LinkedHashMap<>();
    for (Setting<?> setting : SettingKeys.all()) {
      Optional.ofNullable(given.get(setting.name()))
          .ifPresent(text -> shown.put(setting.name(), setting.shown(text)));
    }
    return shown;
  }

  private static AttributeDefinition single(String name, ModelType type) {
    return SimpleAttributeDefinitionBuilder.create(name, type, true).setStorageRuntime().build();
  }

  /** Of texts, since the web console can show no other kind of map. */
  private static AttributeDefinition map(String name) {
    return new SimpleMapAttributeDefinition.Builder(name, ModelType.STRING, true)
        .setStorageRuntime()
        .build();
  }
}
