package org.sallyport.subsystem;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jboss.as.controller.AccessAuditContext;
import org.jboss.as.controller.OperationContext;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.text.LogLine;

/** Writes changes of settings to actions.log, whether or not the EAR is deployed. */
final class ActionLog {
  private static final Logger ACTIONS = System.getLogger(LogLine.ACTIONS);
  private static final Logger LOG = System.getLogger(ActionLog.class.getName());

  private ActionLog() {}

  /** Logs each setting that differs, once the whole operation or batch has succeeded. */
  static void changes(
      OperationContext context, Map<String, String> before, Map<String, String> after) {
    String user = context.getSecurityIdentity().getPrincipal().getName();
    String from =
        Optional.ofNullable(AccessAuditContext.currentAccessAuditContext())
            .map(AccessAuditContext::getRemoteAddress)
            .map(Addresses::text)
            .orElse("management");
    context.addStep(
        (later, unused) ->
            later.completeStep(
                (result, same, operation) -> {
                  if (result == OperationContext.ResultAction.KEEP) {
                    SettingKeys.all().stream()
                        .filter(
                            setting ->
                                !Objects.equals(
                                    before.get(setting.name()), after.get(setting.name())))
                        .forEach(setting -> log(user, from, setting, after.get(setting.name())));
                  }
                }),
        OperationContext.Stage.MODEL);
  }

  private static void log(String user, String from, Setting<?> setting, @Nullable String value) {
    Optional<String> override = ActiveWarnings.ofOverride(setting.name());
    String request =
        value == null
            ? "unset " + setting.name()
            : "set " + setting.name() + "=" + setting.shown(value);
    ACTIONS.log(
        Level.INFO,
        LogLine.action(user, from, request, override.isPresent() ? "overridden" : "done")::text);
    override.ifPresent(warning -> LOG.log(Level.WARNING, warning));
  }
}
