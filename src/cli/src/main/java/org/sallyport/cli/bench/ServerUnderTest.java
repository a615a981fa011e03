package org.sallyport.cli.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Call;
import org.sallyport.api.Json;
import org.sallyport.api.Status;
import org.sallyport.cli.Failure;
import org.sallyport.cli.Installation;
import org.sallyport.cli.demo.DemoNetwork;
import org.sallyport.cli.run.RunCommand;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.net.Addresses;

/** A {@code sallyport run} under measurement. */
final class ServerUnderTest implements AutoCloseable {
  private static final Pattern HEAP_TOTAL = Pattern.compile("(?m)^Total\\s+\\d+\\s+(\\d+)");

  /** The resources that the server uses at one moment. The heap is that after a full collection. */
  record ResourceUsage(
      long liveHeapBytes,
      long residentBytes,
      long threads,
      long sockets,
      long registrations,
      long saSets) {}

  private final DemoNetwork network;
  private final Installation installation;
  private final Path directory;
  private final List<String> command = new ArrayList<>();
  private Daemon daemon;

  /** Returns once it serves. */
  ServerUnderTest(
      DemoNetwork network,
      Installation installation,
      Path directory,
      List<String> settings,
      @Nullable Path subscribers)
      throws IOException, InterruptedException {
    this.network = network;
    this.installation = installation;
    this.directory = Files.createDirectories(directory);
    command.addAll(List.of(launcher(), "run", "--listen=" + Addresses.text(DemoNetwork.CORE)));
    command.add("--data=" + directory.resolve("data"));
    settings.forEach(setting -> command.add("--set=" + setting));
    List<String> first = new ArrayList<>(command);
    if (subscribers != null) {
      first.add("--subscribers=" + subscribers);
    }
    daemon = new Daemon(network, first, directory.resolve("run.log"));
    daemon.awaitOutput(RunCommand.READY);
  }

  Path data() {
    return directory.resolve("data");
  }

  /** That of the command and of its server. */
  long cpuMs() {
    return daemon.cpuMs();
  }

  void kill() {
    daemon.kill();
  }

  /** Returns once it serves again. */
  void startAgain() throws IOException, InterruptedException {
    daemon = new Daemon(network, command, directory.resolve("rerun.log"));
    daemon.awaitOutput(RunCommand.READY);
  }

  /** Returns the seconds from starting the command again until it serves. */
  double killAndStartAgain() throws IOException, InterruptedException {
    Bench.say("Killing the core, and starting it again.");
    kill();
    long start = System.nanoTime();
    startAgain();
    return (System.nanoTime() - start) / 1e9;
  }

  Status status() throws IOException, InterruptedException {
    return Json.read(sallyport("status", "--json"), Status.class);
  }

  void importSubscribers(Path file) throws IOException, InterruptedException {
    sallyport("subscribers", "import", file.toString());
  }

  /** Of the calls that have ended since then. */
  List<Call> callRecords(Instant since) throws IOException, InterruptedException {
    return List.of(
        Json.read(sallyport("calls", "records", "--json", "--since=" + since), Call[].class));
  }

  /**
   * @param phones how many it holds
   * @param registered one of them, to search for
   */
  ListPages.CpuMs listPageCpuMs(long phones, Imsi registered)
      throws IOException, InterruptedException {
    List<String> reader = Bench.java(ListPages.class, List.of());
    reader.addAll(List.of(data().toString(), "" + jvm().pid(), "" + phones, registered.digits()));
    return Json.read(inCore(reader), ListPages.CpuMs.class);
  }

  long residentBytes() throws IOException {
    return ProcessUsage.residentBytes(jvm());
  }

  AllocatedBytes allocatedBytes() throws IOException, InterruptedException {
    return AllocatedBytes.parse(jcmd("Thread.print", "-e"));
  }

  ResourceUsage resourceUsage() throws IOException, InterruptedException {
    ProcessHandle jvm = jvm();
    long resident = residentBytes();
    long heap = liveHeapBytes();
    long threads = ProcessUsage.threads(jvm);
    long sockets = ProcessUsage.sockets(jvm);
    Status status = status();
    return new ResourceUsage(
        heap, resident, threads, sockets, status.registrations(), status.saSets());
  }

  /** It stops the server for a full collection. The classes are listed in heap-N.txt. */
  long liveHeapBytes() throws IOException, InterruptedException {
    String histogram = jcmd("GC.class_histogram");
    int number = 1;
    while (Files.exists(directory.resolve("heap-" + number + ".txt"))) {
      number++;
    }
    Files.writeString(directory.resolve("heap-" + number + ".txt"), histogram);
    Matcher total = HEAP_TOTAL.matcher(histogram);
    if (!total.find()) {
      throw new Failure("jcmd did not tell the server's heap: " + histogram.strip());
    }
    return Long.parseLong(total.group(1));
  }

  void startProfile() throws IOException, InterruptedException {
    jcmd("JFR.start", "name=bench", "settings=profile");
  }

  void stopProfile(Path file) throws IOException, InterruptedException {
    Path recorded = directory.resolve("profile.jfr");
    jcmd("JFR.stop", "name=bench", "filename=\"" + recorded + "\"");
    Files.move(recorded, file, StandardCopyOption.REPLACE_EXISTING);
  }

  @Override
  public void close() {
    daemon.close();
  }

  private ProcessHandle jvm() {
    return daemon.handle().children().findFirst().orElseThrow(() -> daemon.failure("has ended"));
  }

  /** jcmd finds a JVM by a socket in /tmp that is named for its pid, and namespaces repeat pids. */
  private String jcmd(String... arguments) throws IOException, InterruptedException {
    if (!attach("VM.command_line").contains(directory.toString())) {
      throw new Failure("jcmd reached another JVM than the core's. Run one bench at a time.");
    }
    return attach(arguments);
  }

  private String attach(String... arguments) throws IOException, InterruptedException {
    List<String> jcmd = new ArrayList<>();
    jcmd.add(Installation.java().resolveSibling("jcmd").toString());
    jcmd.addAll(List.of("-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "" + jvm().pid()));
    jcmd.addAll(List.of(arguments));
    return DemoNetwork.run(jcmd.toArray(String[]::new));
  }

  private String sallyport(String... arguments) throws IOException, InterruptedException {
    List<String> line = new ArrayList<>(List.of(launcher()));
    line.addAll(List.of(arguments));
    line.add("--data=" + data());
    return inCore(line);
  }

  private String inCore(List<String> line) throws IOException, InterruptedException {
    return DemoNetwork.run(network.inCore(line).toArray(String[]::new));
  }

  private String launcher() {
    return installation.launcher().toString();
  }
}
