package org.sallyport.cli.manage;

import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.util.Optional;
import org.sallyport.cli.Failure;

/** Reads a secret from the terminal without an echo, or else as a line of standard input. */
final class SecretInput {
  private SecretInput() {}

  /**
   * @param advice a sentence, for when it is missing
   */
  @SuppressWarnings("SystemConsoleNull") // It is null without a terminal, except on Java 22 to 24.
  static String read(String name, BufferedReader input, String advice) throws IOException {
    Console console = System.console();
    String secret =
        console == null
            ? input.readLine()
            : Optional.ofNullable(console.readPassword("%s: ", name)).map(String::new).orElse(null);
    if (secret == null || secret.isBlank()) {
      throw new Failure(name + " is missing. " + advice);
    }
    if (secret.contains("\ufffd") || secret.contains("\0")) {
      throw new Failure(name + " is not in UTF-8. Set the terminal or save the input as that.");
    }
    return secret.replace("\ufeff", "").strip();
  }
}
