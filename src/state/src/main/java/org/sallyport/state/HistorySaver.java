package org.sallyport.state;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.sallyport.core.history.History;
import org.sallyport.core.history.HistoryFile;
import org.sallyport.core.history.LastDay;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.sa.SaManager;

/**
 * Writes the history and the last day's counts to the data directory, as they change and at a stop.
 */
@Startup
@Singleton
@DependsOn({"HistoryBean", "SaManager"})
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class HistorySaver {
  private static final Logger LOG = System.getLogger(HistorySaver.class.getName());

  /** A phone answers its challenge within this time, unless something is wrong. */
  private static final Duration SETTLING = Duration.ofSeconds(2);

  /** The pause between two writes grows with the file, which keeps their share of the CPU small. */
  private static final int ENTRIES_PER_SECOND_OF_PAUSE = 2000;

  /** Each costs a look at the IPsec back end's counters. */
  private static final int MAX_UNANSWERED = 1000;

  @EJB private HistoryBean histories;
  @EJB private SaManager sas;

  private Scheduler scheduler;
  private History history;
  private HistoryFile file;
  private LastDay day;
  private Supplier<SaTable> tables;
  private Instant savedUpTo = Instant.MIN;
  private int pause;
  private boolean failing;

  @PostConstruct
  void start() {
    history = histories.history();
    file = histories.file();
    day = histories.lastDay();
    tables = sas.tableSource();
    scheduler = TimeSource.SYSTEM.newScheduler("history-saver");
    scheduler.every(
        Duration.ofSeconds(1),
        () -> {
          if (pause > 0) {
            pause--;
          } else {
            save(Instant.now().minus(SETTLING), false);
          }
        });
  }

  @PreDestroy
  void stop() {
    scheduler.close();
    save(Instant.MAX, true);
  }

  private synchronized void save(Instant settled, boolean always) {
    try {
      if (always || history.lastChange().isAfter(savedUpTo)) {
        pause = file.save(history, unanswered(), settled) / ENTRIES_PER_SECOND_OF_PAUSE;
        savedUpTo = settled;
      }
      day.save();
      failing = false;
    } catch (IOException e) {
      if (!failing) {
        LOG.log(
            Level.WARNING,
            "The history cannot be saved, so a restart would lose the latest verdicts: "
                + e
                + ". Check the data directory's owner and free space.");
      }
      failing = true;
      pause = 10;
    }
  }

  private Map<String, Refusal> unanswered() {
    Map<String, Refusal> causes = new HashMap<>();
    SaTable table = tables.get();
    table.forEach(
        entry -> {
          if (causes.size() < MAX_UNANSWERED) {
            table
                .diagnoseUnanswered(entry)
                .ifPresent(cause -> causes.putIfAbsent(entry.impi().value(), cause));
          }
        });
    return causes;
  }
}
