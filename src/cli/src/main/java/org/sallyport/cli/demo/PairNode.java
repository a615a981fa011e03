package org.sallyport.cli.demo;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Json;
import org.sallyport.api.Status;
import org.sallyport.cli.Failure;
import org.sallyport.cli.Installation;
import org.sallyport.cli.run.RunCommand;
import org.sallyport.core.net.Addresses;

/** One machine of a {@link PairNetwork}. */
public final class PairNode {
  private static final int SHOWN_LINES = 10;

  private final DemoNetwork network;
  private final Path directory;
  private final int number;
  private final List<String> settings;
  private final String javaOptions;
  private @Nullable Process process;

  PairNode(
      DemoNetwork network, Path directory, int number, List<String> settings, String javaOptions)
      throws IOException, InterruptedException {
    this.network = network;
    this.directory = Files.createDirectories(directory.resolve("node" + number));
    this.number = number;
    this.settings = settings;
    this.javaOptions = javaOptions;
    DemoNetwork.run("unshare", "--net=" + Files.createFile(namespace()), "true");
    for (String side : List.of("front", "back")) {
      network.ipInCore(
          "link add %1$s%2$d up master %1$s type veth peer name %1$s netns".formatted(side, number),
          namespace().toString());
    }
    for (String step :
        List.of(
            "link set lo up",
            "link set front up",
            "link set back up",
            "address add 192.0.2." + (number + 1) + "/24 dev front",
            "address add " + name() + "/24 dev back",
            "route add default via " + Addresses.text(DemoNetwork.GATEWAY))) {
      DemoNetwork.run(there(List.of(("ip " + step).split(" "))).toArray(String[]::new));
    }
  }

  /** Its core address. */
  public String name() {
    return "198.51.100." + number;
  }

  /** Does not wait for it. */
  public void start() throws IOException {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "run",
                "--listen=" + Addresses.text(DemoNetwork.CORE),
                "--set=core-address=" + name()));
    settings.forEach(setting -> arguments.add("--set=" + setting));
    ProcessBuilder builder =
        new ProcessBuilder(sallyport(arguments))
            .redirectErrorStream(true)
            .redirectOutput(log().toFile());
    builder.environment().putIfAbsent("SALLYPORT_JAVA_OPTS", javaOptions);
    process = builder.start();
  }

  /** As a crash would. It does not wait for the server's end. */
  public void kill() {
    if (process != null) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
    }
  }

  public void awaitEnd() {
    Objects.requireNonNull(process).onExit().join();
  }

  /** Sends its server a signal, such as STOP or CONT. */
  public void signal(String signal) throws IOException, InterruptedException {
    long server = Objects.requireNonNull(process).children().findFirst().orElseThrow().pid();
    DemoNetwork.run("bash", "-c", "kill -" + signal + " " + server);
  }

  /**
   * The switch stops forwarding for it, or goes on. Its own link stays up.
   *
   * @param side front, towards the phones, or back
   */
  public void connect(String side, boolean isConnected) throws IOException, InterruptedException {
    network.ipInCore("link set " + side + number + (isConnected ? " master " + side : " nomaster"));
  }

  /** Runs a sallyport command on it, and returns what that printed. */
  public String run(String... arguments) throws IOException, InterruptedException {
    return DemoNetwork.run(sallyport(List.of(arguments)).toArray(String[]::new));
  }

  /** Empty unless it is ready. */
  public Optional<Status> status() throws IOException, InterruptedException {
    try {
      return Optional.of(Json.read(run("status", "--json"), Status.class));
    } catch (Failure notReady) {
      return Optional.empty();
    }
  }

  Path data() {
    return directory.resolve("data");
  }

  void awaitStarted() throws IOException, InterruptedException {
    awaitOutput(Objects.requireNonNull(process), log(), RunCommand.READY);
  }

  static void awaitOutput(Process writer, Path log, String sign)
      throws IOException, InterruptedException {
    while (!Files.readString(log, StandardCharsets.ISO_8859_1).contains(sign)) {
      if (writer.waitFor(100, TimeUnit.MILLISECONDS)) {
        List<String> lines = Files.readAllLines(log, StandardCharsets.ISO_8859_1);
        throw new Failure(
            "A part of the pair did not start:\n"
                + String.join(
                    "\n", lines.subList(Math.max(0, lines.size() - SHOWN_LINES), lines.size())));
      }
    }
  }

  private List<String> sallyport(List<String> arguments) {
    List<String> command = new ArrayList<>(List.of(Installation.find().launcher().toString()));
    command.addAll(arguments);
    command.add("--data=" + data());
    return there(command);
  }

  private List<String> there(List<String> command) {
    return Stream.concat(Stream.of("nsenter", "--net=" + namespace()), command.stream()).toList();
  }

  private Path namespace() {
    return network.file("node" + number + ".net");
  }

  private Path log() {
    return directory.resolve("run.log");
  }
}
