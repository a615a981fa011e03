package org.sallyport.cli.demo;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.sallyport.cli.Failure;
import org.sallyport.cli.Installation;
import org.sallyport.cli.run.RunCommand;
import org.sallyport.core.net.Addresses;
import org.sallyport.policy.rx.LabPcrf;

/**
 * The network of a demo or benchmark: this process's network namespace for the phones, another for
 * the core, and a link between them. Its files are in a mount that goes with the namespaces.
 */
public final class DemoNetwork implements AutoCloseable {
  static final String LINK = "access";
  public static final InetAddress CORE = Addresses.parse("192.0.2.1");
  static final InetAddress LEFT = Addresses.parse("192.0.2.10");
  static final InetAddress RIGHT = Addresses.parse("192.0.2.20");
  static final InetAddress THIRD = Addresses.parse("192.0.2.30");
  static final InetAddress GATEWAY = Addresses.parse("192.0.2.254");

  /** Where a lab's policy function listens, on the phones' side of the link. */
  public static final InetSocketAddress PCRF = new InetSocketAddress(GATEWAY, 3868);

  /** The demo is over before the optimising compiler would pay. */
  static final String JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

  private final Path directory;
  private final List<Process> started = new ArrayList<>();
  private Optional<LabPcrf> policyFunction = Optional.empty();

  private DemoNetwork(Path directory) {
    this.directory = directory;
  }

  public static DemoNetwork build(Path directory) throws IOException, InterruptedException {
    if (ProcessHandle.current().pid() != 1) {
      throw new Failure("--inside is the command's own option. Leave it out.");
    }
    DemoNetwork network = new DemoNetwork(directory);
    run("mount", "-t", "tmpfs", "-o", "mode=700", "demo", directory.toString());
    String core = Files.createFile(directory.resolve("core.net")).toString();
    run("unshare", "--net=" + core, "true");
    run("ip", "link", "add", LINK, "type", "veth", "peer", "name", LINK, "netns", core);
    for (String step : steps(LEFT, RIGHT, THIRD, GATEWAY)) {
      run(("ip " + step).split(" "));
    }
    for (String step : steps(CORE)) {
      network.ipInCore(step);
    }
    return network;
  }

  /** Makes all addresses of the range local on this side, and reachable from the core. */
  public void routeToPhones(String range) throws IOException, InterruptedException {
    run("ip", "route", "add", "local", range, "dev", "lo");
    ipInCore("route add " + range + " via " + Addresses.text(GATEWAY));
  }

  /** Returns once the core serves these subscribers. */
  void startCore(String subscriberFile, String... settings) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Installation.find().launcher().toString(),
                "run",
                "--listen=" + Addresses.text(CORE),
                "--data=" + data(),
                "--subscribers=" + write("subscribers.csv", subscriberFile)));
    Stream.of(settings).forEach(setting -> command.add("--set=" + setting));
    ProcessBuilder core = new ProcessBuilder(inCore(command));
    core.environment().putIfAbsent("SALLYPORT_JAVA_OPTS", JAVA_OPTIONS);
    start(core, RunCommand.READY);
  }

  /** It is closed after the core has stopped. */
  void keep(LabPcrf pcrf) {
    policyFunction = Optional.of(pcrf);
  }

  Path data() {
    return directory.resolve("data");
  }

  Path file(String name) {
    return directory.resolve(name);
  }

  /** Runs ip in the core's namespace, with the words of the step and then these arguments. */
  void ipInCore(String step, String... more) throws IOException, InterruptedException {
    run(
        inCore(Stream.of(("ip " + step).split(" "), more).flatMap(Stream::of).toList())
            .toArray(String[]::new));
  }

  Path write(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text);
  }

  /** Runs a sallyport command against the core, and returns what it printed. */
  String sallyport(String command, String argument) throws IOException, InterruptedException {
    return run(
        inCore(
                List.of(
                    Installation.find().launcher().toString(),
                    command,
                    argument,
                    "--data=" + data()))
            .toArray(String[]::new));
  }

  /** Returns once the link is being captured. */
  public Process startCapture(Path file, String... options) throws IOException {
    List<String> command =
        new ArrayList<>(List.of("dumpcap", "-q", "-i", LINK, "-w", file.toString()));
    command.addAll(List.of(options));
    return start(new ProcessBuilder(command), "File:");
  }

  /** The standard output of a command that must succeed. */
  public static String run(String... command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).start();
    String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new Failure("Could not run " + String.join(" ", command) + ": " + err.strip());
    }
    return out;
  }

  @Override
  public void close() {
    started.forEach(process -> process.toHandle().destroy());
    started.forEach(process -> process.onExit().join());
    policyFunction.ifPresent(LabPcrf::close);
  }

  private Process start(ProcessBuilder builder, String sign) throws IOException {
    Process process = builder.redirectErrorStream(true).start();
    started.add(process);
    BufferedReader output = process.inputReader(StandardCharsets.UTF_8);
    StringJoiner seen = new StringJoiner("\n");
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      if (line.startsWith(sign)) {
        return process;
      }
      seen.add(line);
    }
    throw new Failure("A part of the demo did not start:\n" + seen);
  }

  /** The command as it is run in the core's namespace. */
  public List<String> inCore(List<String> command) {
    return Stream.concat(
            Stream.of("nsenter", "--net=" + directory.resolve("core.net")), command.stream())
        .toList();
  }

  private static List<String> steps(InetAddress... addresses) {
    List<String> steps = new ArrayList<>(List.of("link set lo up", "link set " + LINK + " up"));
    Stream.of(addresses)
        .forEach(
            address -> steps.add("address add " + Addresses.text(address) + "/24 dev " + LINK));
    return steps;
  }
}
