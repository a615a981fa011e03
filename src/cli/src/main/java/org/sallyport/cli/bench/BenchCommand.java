package org.sallyport.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Json;
import org.sallyport.cli.Failure;
import org.sallyport.cli.Installation;
import org.sallyport.cli.demo.DemoNetwork;
import org.sallyport.cli.demo.Namespaces;
import org.sallyport.cli.manage.Listing;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.LoadAccess;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code sallyport bench}. It starts itself again inside the namespaces, and cleans up after. */
@Command(
    name = "bench",
    description = "Measures the core under load, in private network namespaces.",
    footer = {
      "Modes:",
      "  register   Registrations at a steady rate: latency, failures and CPU.",
      "  latency    Latency against rate, with a plot.",
      "  overload   Finds the peak rate, then offers five times that.",
      "  cold       A storm just after a restart, against the warm peak.",
      "  phones     Many registered phones: memory, threads, CPU and a restart.",
      "  soak       What the server holds before and after long churn.",
      "  talk       Calls and MESSAGEs a second.",
      "  calls      Many calls in progress: memory, and further calls a second.",
      "  sms        Short messages a second, and what kill -9 loses.",
      "  failover   Takeovers by a standby P-CSCF: the gap, and what is lost.",
      "  esp        Packets a second through user-space ESP.",
      "  kernel     SA sets installed a second, under User-mode Linux."
    })
public final class BenchCommand implements Callable<Integer> {
  private static final Map<String, Mode> MODES =
      Map.ofEntries(
          Map.entry("register", new RegisterMode()),
          Map.entry("latency", new LatencyMode()),
          Map.entry("overload", new OverloadMode()),
          Map.entry("cold", new ColdMode()),
          Map.entry("phones", new PhonesMode()),
          Map.entry("soak", new SoakMode()),
          Map.entry("talk", new TalkMode()),
          Map.entry("calls", new CallsMode()),
          Map.entry("sms", new SmsMode()),
          Map.entry("failover", new FailoverMode()),
          Map.entry("esp", new EspMode()),
          Map.entry("kernel", new KernelMode()));

  /** Those that ask nothing of a server that the first release cannot do. */
  private static final List<String> WITH_BASELINE =
      List.of("register", "latency", "overload", "cold", "soak", "talk");

  @Spec private CommandSpec spec;

  @Parameters(arity = "0..1", paramLabel = "MODE", description = "Default: register")
  private String name = "register";

  @Option(
      names = "--against",
      paramLabel = "kamailio",
      description = "Compares the CPU of a registration and a call with that of Debian's Kamailio.")
  private @Nullable String against;

  @Option(
      names = "--baseline",
      paramLabel = "DIR",
      description = "First runs the mode on this other installation, or built checkout.")
  private @Nullable Path baseline;

  @Mixin private BenchOptions options;

  @Mixin private Listing listing;

  @Option(names = "--inside", hidden = true)
  private @Nullable Path inside;

  @Option(names = "--on-baseline", hidden = true)
  private boolean onBaseline;

  @Override
  public Integer call() throws IOException, InterruptedException, IpsecException {
    Mode mode = mode();
    options.check();
    Optional<Installation> other = baseline();
    if (inside != null) {
      measure(mode, inside, other);
      return 0;
    }
    Namespaces namespaces = Namespaces.find("benchmark");
    makeKept();
    Path scratch = Files.createTempDirectory("sallyport-bench-");
    Files.createDirectory(scratch.resolve("stage"));
    Runtime.getRuntime().addShutdownHook(new Thread(() -> cleanUp(scratch)));
    List<String> arguments = new ArrayList<>(spec.commandLine().getParseResult().originalArgs());
    arguments.add(1, "--inside=" + scratch);
    if (other.isPresent()) {
      // Each installation gets new namespaces and a new generator, so neither gains by its place.
      List<String> first = new ArrayList<>(arguments);
      first.add(1, "--on-baseline");
      Bench.say("First the baseline, " + other.get().root() + ".");
      int status = namespaces.start(first).waitFor();
      if (status != 0) {
        return status;
      }
      Bench.say("Now this installation.");
    }
    return namespaces.start(arguments).waitFor();
  }

  private void measure(Mode mode, Path scratch, Optional<Installation> other)
      throws IOException, InterruptedException, IpsecException {
    Path kept = options.keep == null ? scratch : options.keep.toAbsolutePath();
    Path work = onBaseline ? Files.createDirectory(kept.resolve("baseline")) : kept;
    Path ofBaseline = scratch.resolve("baseline.json");
    Installation server = other.filter(any -> onBaseline).orElseGet(Installation::find);
    try (DemoNetwork network = DemoNetwork.build(scratch.resolve("stage"))) {
      network.routeToPhones(Bench.PHONES);
      JsonNode own = BenchReport.of(mode.run(new Bench(network, work, options, server)), work);
      if (onBaseline) {
        Files.writeString(ofBaseline, Json.write(own));
        return;
      }
      JsonNode figures =
          other.isEmpty()
              ? own
              : BenchReport.withBaseline(
                  own, Json.read(Files.readString(ofBaseline), JsonNode.class));
      listing.print(figures, () -> BenchReport.text(figures));
    }
  }

  private Optional<Installation> baseline() {
    if (baseline == null) {
      return Optional.empty();
    }
    if (against != null || !WITH_BASELINE.contains(name)) {
      throw new Failure(
          "--baseline goes only with the modes " + WITH_BASELINE + ", and without --against.");
    }
    Installation other = new Installation(baseline.toAbsolutePath());
    if (!Files.isExecutable(other.launcher()) || !Files.isRegularFile(other.ear())) {
      throw new Failure(
          baseline
              + " is no installation of Sallyport. Name an unpacked archive, or a checkout that has been built.");
    }
    return Optional.of(other);
  }

  private Mode mode() {
    if (against != null) {
      if (!against.equals("kamailio")
          || !name.equals("register")
          || options.access != LoadAccess.UDP) {
        throw new Failure("--against takes only kamailio, and goes with no mode and no --access.");
      }
      return new Comparison();
    }
    if (options.untuned) {
      throw new Failure("--untuned goes only with --against kamailio.");
    }
    Mode mode = MODES.get(name);
    if (mode == null) {
      throw new Failure(
          "There is no mode '" + name + "'. Choose from " + new TreeSet<>(MODES.keySet()) + ".");
    }
    return mode;
  }

  private void makeKept() {
    if (options.keep == null) {
      return;
    }
    try (Stream<Path> held = Files.list(Files.createDirectories(options.keep))) {
      if (held.findAny().isPresent()) {
        throw new Failure(options.keep + " is not empty. Give --keep a new directory.");
      }
    } catch (IOException e) {
      throw Failure.of("Cannot make " + options.keep, e);
    }
  }

  private static void cleanUp(Path scratch) {
    List<ProcessHandle> started = ProcessHandle.current().children().toList();
    List<ProcessHandle> inner = started.stream().flatMap(ProcessHandle::children).toList();
    started.forEach(ProcessHandle::destroyForcibly);
    started.forEach(process -> process.onExit().join());
    // Process 1 of the namespace is the last of them to end.
    inner.forEach(
        process -> process.onExit().completeOnTimeout(process, 10, TimeUnit.SECONDS).join());
    try (Stream<Path> files = Files.walk(scratch)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      System.err.println(Failure.of("Cannot remove " + scratch, e).getMessage());
    }
  }
}
