package org.sallyport.cli.demo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.Failure;
import org.sallyport.ipsec.IpsecException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport demo}. It starts itself again inside the namespaces, and cleans up after. */
@Command(
    name = "demo",
    description =
        "Shows two phones registering and calling each other, in private network namespaces.")
public final class DemoCommand implements Callable<Integer> {
  private static final Map<String, Function<DemoNetwork, Demo>> DEMOS =
      Map.of(
          "ipsec",
          IpsecDemo::new,
          "early-ims",
          EarlyImsDemo::new,
          "tls",
          TlsDemo::new,
          "failover",
          FailoverDemo::new);

  @Parameters(
      arity = "0..1",
      paramLabel = "ipsec|early-ims|tls|failover",
      description = "What to show. Default: ipsec")
  private String name = "ipsec";

  @Option(
      names = "--capture",
      paramLabel = "FILE",
      description = "Where to leave the packet capture. Default: a new temporary file")
  private @Nullable Path capture;

  @Option(names = "--inside", hidden = true)
  private @Nullable Path inside;

  @Override
  public Integer call() throws IOException, InterruptedException, IpsecException {
    Function<DemoNetwork, Demo> chosen = DEMOS.get(name);
    if (chosen == null) {
      throw new Failure(
          "There is no demo '" + name + "'. Choose ipsec, early-ims, tls or failover.");
    }
    if (inside != null && capture != null) {
      try (DemoNetwork network = DemoNetwork.build(inside)) {
        chosen.apply(network).show(capture);
      }
      return 0;
    }
    Namespaces namespaces = Namespaces.find("demo");
    Path file = emptyCapture();
    Path scratch = Files.createTempDirectory("sallyport-demo-");
    Process demo =
        namespaces.start(List.of("demo", name, "--inside=" + scratch, "--capture=" + file));
    Runtime.getRuntime().addShutdownHook(new Thread(() -> cleanUp(demo, scratch, file)));
    return demo.waitFor();
  }

  private Path emptyCapture() {
    try {
      return capture == null
          ? Files.createTempFile("sallyport-demo-", ".pcapng")
          : Files.write(capture.toAbsolutePath(), new byte[0]);
    } catch (IOException e) {
      throw Failure.of("Cannot write the capture", e);
    }
  }

  private static void cleanUp(Process demo, Path scratch, Path capture) {
    demo.destroyForcibly().onExit().join();
    try {
      Files.delete(scratch);
      if (Files.isRegularFile(capture) && Files.size(capture) == 0) {
        Files.delete(capture);
      }
    } catch (IOException e) {
      System.err.println(Failure.of("Cannot remove " + scratch, e).getMessage());
    }
  }
}
