package org.sallyport.cli.manage;

import java.io.PrintStream;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.sallyport.api.ImportProgress;
import org.sallyport.api.Terminal;
import org.sallyport.cli.Failure;

/**
 * Shows how far an import is: on a terminal in one line that is rewritten, elsewhere line by line.
 */
final class ProgressLine {
  private static final String ERASE = "\r\033[K";

  private final PrintStream out;
  private final boolean terminal;
  private final Duration every;
  private String shown = "";

  ProgressLine(PrintStream out, boolean terminal, Duration every) {
    this.out = out;
    this.terminal = terminal;
    this.every = every;
  }

  @SuppressWarnings("SystemConsoleNull") // It is null without a terminal, except on Java 22 to 24.
  static ProgressLine onStandardError() {
    boolean terminal = System.console() != null;
    return new ProgressLine(System.err, terminal, Duration.ofMillis(terminal ? 400 : 2000));
  }

  /** Work that ends within the first interval shows nothing. */
  <T> T during(Supplier<T> work, Supplier<ImportProgress> progress) {
    CompletableFuture<T> result = CompletableFuture.supplyAsync(work);
    try {
      while (!endsSoon(result)) {
        show(progress);
      }
      return result.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    } finally {
      if (terminal && !shown.isEmpty()) {
        out.print(ERASE);
        out.flush();
      }
    }
  }

  private boolean endsSoon(CompletableFuture<?> result) {
    return result
        .thenApply(unused -> true)
        .completeOnTimeout(false, every.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }

  private void show(Supplier<ImportProgress> progress) {
    String line;
    try {
      line = words(progress.get());
    } catch (Failure unanswered) {
      // The import's own answer will tell what happened.
      return;
    }
    if (!line.equals(shown)) {
      shown = line;
      out.print(terminal ? ERASE + line : line + "\n");
      out.flush();
    }
  }

  private static String words(ImportProgress now) {
    String stage =
        now.stage().equals("idle") ? "waiting for the server" : Terminal.safe(now.stage());
    return "Import: "
        + stage
        + (now.total() == 0 ? "" : ", " + now.done() + " of " + now.total() + " rows");
  }
}
