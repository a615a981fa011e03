package org.sallyport.cli.run;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.Failure;
import org.sallyport.cli.Installation;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.cli.manage.SubscriberUpload;
import org.sallyport.core.settings.Ports;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sallyport run}. */
@Command(name = "run", description = "Runs the core in the foreground, until SIGTERM or Ctrl-C.")
public final class RunCommand implements Callable<Integer> {
  public static final String READY = "Sallyport is ready";

  @Mixin private SettingsOptions options;

  @Option(
      names = "--subscribers",
      paramLabel = "FILE",
      description = "A subscriber file to import at the start.")
  private @Nullable Path subscribers;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Settings settings = options.settings();
    Optional<SubscriberUpload> upload =
        Optional.ofNullable(subscribers).map(file -> SubscriberUpload.checked(file, settings));
    Optional<String> fileProblem =
        DoctorCommand.certificateProblem(settings)
            .or(() -> DoctorCommand.dictionaryProblem(settings));
    if (fileProblem.isPresent()) {
      throw new Failure(fileProblem.get());
    }
    Installation installation = Installation.find();
    try (DataDirectory data = DataDirectory.claim(settings.get(SettingKeys.DATA))) {
      serve(
          new Supervisor(rollback -> start(installation, data, rollback), data, options.given()),
          ManagementApi.of(data.root()),
          upload,
          settings.isClustered());
    }
    return 0;
  }

  private Server start(Installation installation, DataDirectory data, Optional<String> rollback) {
    Settings settings = options.settings();
    List<String> problems = Ports.problems(settings);
    if (!problems.isEmpty()) {
      throw new Failure(String.join("\n", problems));
    }
    checkDatabase(settings);
    ClusterSetup.require(settings, options.given());
    data.prepare(installation, options.given(), settings);
    System.out.println("Starting Sallyport; its data and logs are in " + data.root());
    return Server.start(installation, data, settings.isClustered(), rollback);
  }

  private void checkDatabase(Settings settings) {
    LastRun.requireChoiceOfDatabase(settings.get(SettingKeys.DATA), options.given());
    DoctorCommand.Check check = DatabaseCheck.of(settings);
    if (!check.good()) {
      if (check.needed()) {
        throw new Failure(check.finding());
      }
      System.err.println(check.finding());
    }
  }

  private static void serve(
      Supervisor supervisor,
      ManagementApi api,
      Optional<SubscriberUpload> upload,
      boolean clustered)
      throws IOException, InterruptedException {
    // A stop that was asked for is a success, which only halt can say once a signal has arrived.
    Thread onSignal = new Thread(() -> Runtime.getRuntime().halt(stop(supervisor.server())));
    Runtime.getRuntime().addShutdownHook(onSignal);
    try {
      // A node may wait hours for the others, and its machine's boot must not wait with it.
      if (clustered && supervisor.server().awaitDeployed()) {
        ServiceManager.notifyReady();
      }
      supervisor.server().awaitReady(api);
      upload.ifPresent(file -> file.send(api, false));
      System.out.println(READY);
      ServiceManager.notifyReady();
      supervisor.awaitEnd();
    } finally {
      try {
        Runtime.getRuntime().removeShutdownHook(onSignal);
        supervisor.server().stop();
      } catch (IllegalStateException signalled) {
        onSignal.join();
      }
    }
  }

  private static int stop(Server server) {
    if (server.stop()) {
      System.out.println("Sallyport has stopped");
      return 0;
    }
    System.err.println("The server did not stop when asked, and was killed. See its log.");
    return 1;
  }
}
