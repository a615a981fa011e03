package org.sallyport.state;

import jakarta.annotation.PostConstruct;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.InstantSource;
import org.sallyport.core.history.History;
import org.sallyport.core.history.HistoryFile;
import org.sallyport.core.history.LastDay;
import org.sallyport.core.settings.SettingKeys;

/**
 * Holds the phones' recent history and the last day's counts, from what {@link HistorySaver} left.
 */
@Startup // Or its call to another bean would wait for the very beans that wait for it.
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.SUPPORTS)
public class HistoryBean {
  private static final Logger LOG = System.getLogger(HistoryBean.class.getName());

  @EJB private Configuration configuration;

  private History history;
  private HistoryFile file;
  private LastDay lastDay;

  @PostConstruct
  void start() {
    long octets = configuration.settings().get(SettingKeys.HISTORY_SIZE) * 1024L * 1024;
    history = new History(InstantSource.system(), octets);
    Path directory = configuration.settings().get(SettingKeys.DATA).resolve("history");
    file = new HistoryFile(directory.resolve("events"), InstantSource.system());
    lastDay = new LastDay(directory.resolve("day"), InstantSource.system());
    try {
      file.load(history);
    } catch (IOException e) {
      warn(directory.resolve("events"), e, "verdicts and failures");
    }
    try {
      lastDay.load();
    } catch (IOException e) {
      warn(directory.resolve("day"), e, "plots");
    }
  }

  /** No phone depends on these files, so the server starts without them. */
  private static void warn(Path path, IOException cause, String content) {
    LOG.log(
        Level.WARNING,
        "Cannot read "
            + path
            + " ("
            + cause
            + "). The "
            + content
            + " from before this start are lost.");
  }

  public HistoryFile file() {
    return file;
  }

  public LastDay lastDay() {
    return lastDay;
  }

  public History history() {
    return history;
  }
}
