package org.sallyport.cli.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.sallyport.cli.Failure;
import org.sallyport.cli.demo.DemoNetwork;

/** A process in the core's namespace, whose output goes to a file. */
final class Daemon implements AutoCloseable {
  private static final Duration START_LIMIT = Duration.ofMinutes(30);
  private static final long POLL_MILLIS = 50;
  private static final int SHOWN_LINES = 10;

  private final Process process;
  private final Path log;

  Daemon(DemoNetwork network, List<String> command, Path log) throws IOException {
    this.log = log;
    process =
        new ProcessBuilder(network.inCore(command))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  ProcessHandle handle() {
    return process.toHandle();
  }

  long cpuMs() {
    requireAlive();
    return ProcessUsage.cpuMs(handle());
  }

  void awaitOutput(String sign) throws IOException, InterruptedException {
    Instant limit = Instant.now().plus(START_LIMIT);
    while (!output().contains(sign)) {
      if (process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS) || Instant.now().isAfter(limit)) {
        throw failure("did not start");
      }
    }
  }

  void requireAlive() {
    if (!process.isAlive()) {
      throw failure("has ended");
    }
  }

  /** As a crash would. */
  void kill() {
    List<ProcessHandle> all = process.descendants().toList();
    all.forEach(ProcessHandle::destroyForcibly);
    all.forEach(child -> child.onExit().completeOnTimeout(child, 5, TimeUnit.SECONDS).join());
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, 1, TimeUnit.MINUTES).join();
    kill();
  }

  Failure failure(String what) {
    List<String> lines = output().lines().toList();
    return new Failure(
        ("A part of the benchmark " + what + ". The end of " + log.getFileName() + " is:\n")
            + String.join(
                "\n", lines.subList(Math.max(0, lines.size() - SHOWN_LINES), lines.size())));
  }

  private String output() {
    try {
      return new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw Failure.of("Cannot read " + log, e);
    }
  }
}
