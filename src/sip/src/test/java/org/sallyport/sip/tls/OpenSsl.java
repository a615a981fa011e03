package org.sallyport.sip.tls;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.sallyport.core.net.Addresses;

/** A running {@code openssl s_client -msg}. */
final class OpenSsl implements AutoCloseable {
  private final Path log = Files.createTempFile("s_client", ".log");
  private final Process process;

  OpenSsl(InetSocketAddress server, List<String> options) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "stdbuf",
                "-o0",
                "openssl",
                "s_client",
                "-msg",
                "-verify_return_error",
                "-connect",
                Addresses.hostPort(server)));
    command.addAll(options);
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  /** A line that starts with R renegotiates, and K updates the keys. */
  void type(String text) throws IOException {
    process.getOutputStream().write(text.getBytes(StandardCharsets.US_ASCII));
    process.getOutputStream().flush();
  }

  /** Sends a request, and waits for its answer. */
  void context(String callId) throws IOException {
    type(TlsFixture.options(callId));
    awaitLines("Call-ID: " + callId, 1);
  }

  String output() throws IOException {
    return Files.readString(log, StandardCharsets.ISO_8859_1);
  }

  void awaitLines(String pattern, int count) {
    TlsFixture.SOON.untilAsserted(
        () ->
            assertThat(Pattern.compile(pattern).matcher(output()).results())
                .as("%s", output().replaceAll("(?m)^ +[0-9a-f ]+\n", ""))
                .hasSize(count));
  }

  /** Waits for the server to end the connection. */
  String awaitEnd() throws IOException {
    TlsFixture.SOON.until(() -> !process.isAlive());
    return output();
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    Files.deleteIfExists(log);
  }
}
