package org.sallyport.ipsec;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** What the back ends warn of while this is open. */
final class Warnings extends Handler implements AutoCloseable {
  private final Logger logger = Logger.getLogger("org.sallyport.ipsec");
  private final List<String> lines = new CopyOnWriteArrayList<>();

  Warnings() {
    logger.addHandler(this);
  }

  String text() {
    return String.join("\n", lines);
  }

  @Override
  public void publish(LogRecord line) {
    if (line.getLevel().equals(Level.WARNING)) {
      lines.add(line.getMessage());
    }
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
  }
}
