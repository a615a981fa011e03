package org.sallyport.cli.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.cli.Failure;
import org.sallyport.core.settings.LiveSettings;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.text.LogLine;

/**
 * Keeps the core running through the console's Restart and Reload. If the core does not come back
 * from one, it takes back the settings that the restart or reload was to apply.
 */
final class Supervisor {
  private static final DateTimeFormatter LOG_TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSSXXX");

  /** Starts WildFly with the settings as they are stored now. */
  interface Starter {
    Server start(Optional<String> rollback);
  }

  private final Starter starter;
  private final ServerXml xml;
  private final Path actionsLog;
  private final Map<String, String> overrides;
  private volatile Server server;

  /** The stored settings with which the EAR was last deployed. */
  private Map<String, String> working;

  Supervisor(Starter starter, DataDirectory data, Map<String, String> overrides) {
    this.starter = starter;
    xml = new ServerXml(DataDirectory.configuration(data.root()));
    actionsLog = data.logs().resolve("actions.log");
    this.overrides = overrides;
    working = xml.settings();
    server = starter.start(Optional.empty());
  }

  Server server() {
    return server;
  }

  /** Returns when the server has been stopped for good. */
  void awaitEnd() throws InterruptedException, IOException {
    for (Server.Event event = server.awaitEvent();
        event != Server.Event.ENDED;
        event = server.awaitEvent()) {
      Map<String, String> wanted = xml.settings();
      try {
        boolean restart = event == Server.Event.RESTART_ASKED;
        if (restart) {
          server = starter.start(Optional.empty());
        }
        awaitDeployed(wanted, restart ? "Sallyport has restarted" : "Sallyport has reloaded");
      } catch (Failure failure) {
        rollBack(wanted, failure);
      }
    }
  }

  private void awaitDeployed(Map<String, String> stored, String news)
      throws InterruptedException, IOException {
    if (server.awaitDeployed()) {
      working = stored;
      System.out.println(news);
    }
  }

  private void rollBack(Map<String, String> wanted, Failure failure)
      throws InterruptedException, IOException {
    List<Setting<?>> changes = changesAwaitingReload(wanted);
    if (changes.isEmpty()) {
      throw failure;
    }
    String rollback =
        changes.stream()
                .map(
                    setting ->
                        setting.name()
                            + "="
                            + setting.shown(
                                wanted.getOrDefault(setting.name(), setting.defaultText())))
                .collect(Collectors.joining(", ", "Took back ", ". "))
            + failure.getMessage();
    System.err.println(rollback);
    server.stop();
    xml.restore(changes.stream().map(Setting::name).toList(), working);
    Files.writeString(
        actionsLog,
        LOG_TIME.format(OffsetDateTime.now(ZoneId.systemDefault()))
            + " "
            + LogLine.action("sallyport run", "local", rollback, "done").text()
            + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    server = starter.start(Optional.of(rollback));
    awaitDeployed(xml.settings(), "Sallyport is running with its earlier settings");
  }

  /** A change that applied at once has worked, and may have tightened the security policy. */
  private List<Setting<?>> changesAwaitingReload(Map<String, String> wanted) {
    try {
      LiveSettings live = new LiveSettings(inForce(working));
      live.follow(inForce(wanted));
      return live.awaitingReload();
    } catch (IllegalArgumentException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
  }

  private Settings inForce(Map<String, String> stored) {
    Map<String, String> all = new HashMap<>(stored);
    all.putAll(overrides);
    return Settings.of(all);
  }
}
