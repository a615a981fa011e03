package org.sallyport.subsystem;

import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.logging.Level;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jboss.as.controller.OperationContext;
import org.jboss.as.controller.OperationFailedException;
import org.jboss.as.controller.OperationStepHandler;
import org.jboss.as.controller.PathAddress;
import org.jboss.dmr.ModelNode;
import org.sallyport.core.settings.Effect;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.WebKeys;
import org.sallyport.subsystem.link.DeploymentLink;
import org.sallyport.subsystem.link.OperationRefusedException;
import org.sallyport.subsystem.link.RunningCore;

/**
 * Refuses settings that the next start would refuse. It runs after all writes of a batch, so that a
 * batch can change settings that depend on each other.
 */
record CheckSettingsHandler(Set<String> written) implements OperationStepHandler {
  private static final Set<String> OF_THE_CERTIFICATE =
      Stream.of(
              SettingKeys.MECHANISMS,
              SettingKeys.DOMAIN,
              SettingKeys.TLS_NAME,
              SettingKeys.TLS_CERTIFICATE,
              SettingKeys.TLS_KEY,
              SettingKeys.TLS_KEY_STORE,
              WebKeys.WEB_LISTEN,
              WebKeys.WEB_CERTIFICATE,
              WebKeys.WEB_KEY)
          .map(Setting::name)
          .collect(Collectors.toUnmodifiableSet());

  @Override
  public void execute(OperationContext context, ModelNode operation)
      throws OperationFailedException {
    Map<String, String> stored =
        SettingAttributes.texts(context.readResource(PathAddress.EMPTY_ADDRESS).getModel());
    try {
      stored.forEach(this::checkAlone);
      Settings.from(stored, System.getProperties());
      RunningCore core = DeploymentLink.running().orElse(null);
      if (core != null && !Collections.disjoint(written, OF_THE_CERTIFICATE)) {
        core.checkCertificate(stored);
      }
      if (core != null && mayNeedOtherSockets()) {
        core.checkPorts(stored);
      }
    } catch (IllegalArgumentException | OperationRefusedException e) {
      throw new OperationFailedException(e.getMessage(), e);
    }
    warnOfOverrides(context, stored);
  }

  /** Nothing is named as written when the whole subsystem is added. */
  private boolean mayNeedOtherSockets() {
    return written.isEmpty()
        || written.stream()
            .anyMatch(name -> Effect.of(SettingKeys.named(name).orElseThrow()) != Effect.AT_ONCE);
  }

  /** An override would hide a bad value from the check of the whole. */
  private void checkAlone(String name, String text) {
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "The setting " + name + " has a control character. Remove it.");
    }
    if (written.contains(name)) {
      SettingKeys.named(name).orElseThrow().parse(text);
    }
  }

  private void warnOfOverrides(OperationContext context, Map<String, String> stored) {
    for (String name : written) {
      ActiveWarnings.ofOverride(name)
          .ifPresent(warning -> context.addResponseWarning(Level.WARNING, warning));
    }
    try {
      Settings.of(stored);
    } catch (IllegalArgumentException e) {
      context.addResponseWarning(
          Level.WARNING, "A run without this run's overrides will not start. " + e.getMessage());
    }
  }
}
