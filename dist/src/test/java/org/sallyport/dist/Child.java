package org.sallyport.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A process that a test started. Its output is kept under target/lab. Closing it ends it. */
final class Child implements AutoCloseable {
  /** Against a hang. Configuring and booting WildFly shares the cores with the other test jobs. */
  private static final Duration LIMIT = Duration.ofMinutes(4);

  private final List<String> command;
  private final Path log;
  private final Process process;

  Child(Path directory, List<String> command) throws IOException {
    this.command = List.copyOf(command);
    log = Files.createTempFile(Files.createDirectories(Path.of("target/lab")), "child", ".out");
    process =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectInput(new File("/dev/null"))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  static Child start(String... command) throws IOException {
    return new Child(Host.FILES, List.of(command));
  }

  ProcessHandle handle() {
    return process.toHandle();
  }

  /** Waits until the output holds the text. Fails at once if the process ends without it. */
  void awaitOutput(String text) throws IOException {
    await().atMost(LIMIT).until(() -> !process.isAlive() || output().contains(text));
    assertThat(output()).as("the output of %s", command).contains(text);
  }

  /** The output of a command that must succeed. */
  String ok() throws IOException {
    assertThat(status()).as("the status of %s after:%n%s", command, output()).isZero();
    return output();
  }

  /** The output of a command that must fail with one sentence. */
  String refusal() throws IOException {
    assertThat(status()).as("the status of %s after:%n%s", command, output()).isNotZero();
    assertThat(output()).hasLineCount(1);
    return output();
  }

  /** Sends SIGTERM to a command that must then succeed. */
  String stop() throws IOException {
    process.destroy();
    return ok();
  }

  @Override
  public void close() {
    List<ProcessHandle> all = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    all.forEach(ProcessHandle::destroyForcibly);
    await().atMost(LIMIT).until(() -> all.stream().noneMatch(ProcessHandle::isAlive));
  }

  private int status() {
    await(command + " to end")
        .pollInterval(Duration.ofMillis(20))
        .atMost(LIMIT)
        .until(() -> !process.isAlive());
    return process.exitValue();
  }

  private String output() throws IOException {
    return Files.readString(log);
  }
}
