package org.sallyport.sipapp.lab.inprocess;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.FileHandler;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.sallyport.sipapp.lab.Lab;

/** Sends this JVM's log to server.log and security.log, as WildFly's configuration does. */
final class LogFiles extends Formatter {
  /** The log manager would forget a logger that nobody holds, and its settings. */
  private static final List<Logger> CONFIGURED = new ArrayList<>();

  private LogFiles() {}

  static void open() throws IOException {
    LogManager.getLogManager().reset();
    Files.createDirectories(Lab.LOG.getParent());
    writeTo(logger(""), Lab.LOG);
    writeTo(logger("org.sallyport.security"), Lab.SECURITY_LOG);
    for (String library :
        List.of("org.mobicents", "org.restcomm", "gov.nist", "org.jdiameter", "jdiameter")) {
      logger(library).setLevel(Level.OFF);
    }
  }

  @Override
  public String format(LogRecord entry) {
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    out.println(
        entry.getInstant()
            + " "
            + entry.getLevel()
            + " ["
            + entry.getLoggerName()
            + "] "
            + formatMessage(entry));
    if (entry.getThrown() != null) {
      entry.getThrown().printStackTrace(out);
    }
    return text.toString();
  }

  private static Logger logger(String name) {
    Logger logger = Logger.getLogger(name);
    CONFIGURED.add(logger);
    return logger;
  }

  private static void writeTo(Logger logger, Path file) throws IOException {
    FileHandler handler = new FileHandler(file.toString().replace("%", "%%"));
    handler.setFormatter(new LogFiles());
    logger.addHandler(handler);
    logger.setUseParentHandlers(false);
  }
}
