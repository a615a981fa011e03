package org.sallyport.sipapp.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A process that a test started. Its output is kept under target/lab. Closing it ends it. */
public final class Child implements AutoCloseable {

  private final List<String> command;
  private final Process process;
  private final Path out = Lab.newFile(".out");
  private final Path err = Lab.newFile(".err");

  private Duration limit = Duration.ofMinutes(2);

  private Child(List<String> command, String input) throws IOException {
    this.command = List.copyOf(command);
    ProcessBuilder builder = new ProcessBuilder(command).directory(Lab.DIRECTORY.toFile());
    builder.environment().put("SALLYPORT_BUILT", "1");
    builder.redirectInput(Files.writeString(Lab.newFile(".in"), input).toFile());
    process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
  }

  /** Starts a command on the phones' side, in target/lab. */
  public static Child start(List<String> command, String input) {
    try {
      return new Child(command, input);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Runs a command on the phones' side to its end. */
  public static Result run(String... command) {
    return start(List.of(command), "").finish();
  }

  /** For what runs under a guest kernel. */
  public Child slow() {
    limit = Duration.ofMinutes(8);
    return this;
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  /** Waits until either output holds the text. Fails at once if the process ends without it. */
  public void awaitOutput(String text) {
    await().atMost(limit).until(() -> !process.isAlive() || output().contains(text));
    assertThat(output()).as("the output of %s", command).contains(text);
  }

  public void requireAlive() {
    assertThat(process.isAlive()).as("%s has ended, after: %s", command, output()).isTrue();
  }

  /** Waits for the process to end by itself. */
  public Result finish() {
    if (process.onExit().completeOnTimeout(null, limit.toSeconds(), TimeUnit.SECONDS).join()
        == null) {
      close();
      throw new AssertionError(command + " did not end. It printed: " + output());
    }
    return new Result(process.exitValue(), Lab.read(out), Lab.read(err));
  }

  /** Sends SIGTERM, and waits. */
  public Result stop() {
    process.destroy();
    return finish();
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }

  private String output() {
    return Lab.read(out) + Lab.read(err);
  }

  /** How a process ended. */
  public record Result(int status, String out, String err) {
    /** The standard output of a command that must have succeeded. */
    public String ok() {
      assertThat(status).as("the exit status after:%n%s%s", out, err).isZero();
      return out;
    }

    /** The standard error of a command that must have failed, and not with a stack trace. */
    public String refusal() {
      assertThat(status).as("the exit status after:%n%s%s", out, err).isNotZero();
      assertThat(out + err).doesNotContain("\tat ", "Exception");
      return err;
    }
  }
}
