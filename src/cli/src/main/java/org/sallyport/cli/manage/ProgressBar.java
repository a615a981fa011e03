package org.sallyport.cli.manage;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.function.LongSupplier;

/** A stream that shows how much of it has been read. One that is read quickly shows nothing. */
final class ProgressBar extends FilterInputStream {
  private static final String ERASE = "\r\033[K";
  private static final int WIDTH = 30;
  private static final long MEGABYTE = 1_000_000;

  private final long total;
  private final PrintStream out;
  private final boolean terminal;
  private final LongSupplier nanoTime;
  private long done;
  private long due;
  private boolean isShown;

  /**
   * @param total zero if it is unknown, as for a pipe
   * @param terminal whether one line is rewritten, instead of a line being added now and then
   */
  ProgressBar(
      InputStream in, long total, PrintStream out, boolean terminal, LongSupplier nanoTime) {
    super(in);
    this.total = total;
    this.out = out;
    this.terminal = terminal;
    this.nanoTime = nanoTime;
    due = nanoTime.getAsLong() + Duration.ofSeconds(terminal ? 1 : 2).toNanos();
  }

  @SuppressWarnings("SystemConsoleNull") // It is null without a terminal, except on Java 22 to 24.
  static ProgressBar onStandardError(InputStream in, long total) {
    return new ProgressBar(in, total, System.err, System.console() != null, System::nanoTime);
  }

  @Override
  public int read(byte[] into, int at, int most) throws IOException {
    int count = in.read(into, at, most);
    done += Math.max(0, count);
    long now = nanoTime.getAsLong();
    if (now - due >= 0 && (total == 0 ? done : total) >= MEGABYTE) {
      due = now + Duration.ofMillis(terminal ? 200 : 2000).toNanos();
      isShown = true;
      out.print(terminal ? ERASE + line() : line() + "\n");
      out.flush();
    }
    return count;
  }

  /**
   * A file's channel would seek to answer, which a named pipe cannot. Gzip needs a yes to go on.
   */
  @Override
  public int available() {
    return 1;
  }

  @Override
  public void close() throws IOException {
    if (terminal && isShown) {
      out.print(ERASE);
      out.flush();
    }
    super.close();
  }

  private String line() {
    if (total == 0) {
      return "Reading: " + done / MEGABYTE + " MB";
    }
    long part = Math.min(done, total);
    int filled = (int) (WIDTH * part / total);
    return "Reading: [%s%s] %s%% of %s MB"
        .formatted(
            "#".repeat(filled), ".".repeat(WIDTH - filled), 100 * part / total, total / MEGABYTE);
  }
}
