package org.sallyport.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.Failure;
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
      "  phones     Many registered phones: memory, threads, CPU and a restart.",
      "  soak       What the server holds before and after long churn.",
      "  talk       Calls and MESSAGEs a second.",
      "  calls      Many calls in progress, with their bearers: memory.",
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
          Map.entry("phones", new PhonesMode()),
          Map.entry("soak", new SoakMode()),
          Map.entry("talk", new TalkMode()),
          Map.entry("calls", new CallsMode()),
          Map.entry("sms", new SmsMode()),
          Map.entry("failover", new FailoverMode()),
          Map.entry("esp", new EspMode()),
          Map.entry("kernel", new KernelMode()));

  @Spec private CommandSpec spec;

  @Parameters(arity = "0..1", paramLabel = "MODE", description = "Default: register")
  private String name = "register";

  @Option(
      names = "--against",
      paramLabel = "kamailio",
      description = "Compares the CPU of a registration with that of Debian's Kamailio.")
  private @Nullable String against;

  @Mixin private BenchOptions options;

  @Mixin private Listing listing;

  @Option(names = "--inside", hidden = true)
  private @Nullable Path inside;

  @Override
  public Integer call() throws IOException, InterruptedException, IpsecException {
    Mode mode = mode();
    options.check();
    if (inside != null) {
      Path work = options.keep == null ? inside : options.keep.toAbsolutePath();
      try (DemoNetwork network = DemoNetwork.build(inside.resolve("stage"))) {
        network.routeToPhones(Bench.PHONES);
        JsonNode figures = BenchReport.of(mode.run(new Bench(network, work, options)), work);
        listing.print(figures, () -> BenchReport.text(figures));
      }
      return 0;
    }
    Namespaces namespaces = Namespaces.find("benchmark");
    makeKept();
    Path scratch = Files.createTempDirectory("sallyport-bench-");
    Files.createDirectory(scratch.resolve("stage"));
    List<String> arguments = new ArrayList<>(spec.commandLine().getParseResult().originalArgs());
    arguments.add(1, "--inside=" + scratch);
    Process bench = namespaces.start(arguments);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> cleanUp(bench, scratch)));
    return bench.waitFor();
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

  private static void cleanUp(Process bench, Path scratch) {
    List<ProcessHandle> inner = bench.children().toList();
    bench.destroyForcibly().onExit().join();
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
