package org.sallyport.management.activity;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.sallyport.core.call.CallControl;
import org.sallyport.core.concurrent.Threads;
import org.sallyport.core.history.LastDay;
import org.sallyport.management.phones.LivePhones;
import org.sallyport.state.HistoryBean;
import org.sallyport.state.JournalBean;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;

/** Feeds the last day's counts from the server's gauges and counters. */
@Startup
@Singleton
@DependsOn({"HistorySaver", "JournalBean", "RuntimeRegistry"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class DaySampler {
  private static final Logger LOG = System.getLogger(DaySampler.class.getName());
  private static final int PAUSE_SECONDS = 5;

  @EJB private HistoryBean histories;
  @EJB private JournalBean journal;
  @EJB private RuntimeRegistry runtime;
  @EJB private SaManager sas;

  private ScheduledExecutorService thread;
  private Future<?> sampling;
  private volatile boolean hasSampled;

  /** Only kept for the last sample, which may come after the P-CSCF has stopped. */
  private Optional<CallControl> calls = Optional.empty();

  @PostConstruct
  void start() {
    thread = Executors.newSingleThreadScheduledExecutor(Threads.named("day-sampler"));
    sampling = thread.scheduleWithFixedDelay(this::tick, 1, PAUSE_SECONDS, TimeUnit.SECONDS);
  }

  @PreDestroy
  void stop() {
    // A call to a bean waits until all have started, which after a failed start is for ever.
    sampling.cancel(true);
    Threads.stop(thread);
    if (hasSampled) {
      tick();
    }
  }

  /** The counts, brought up to this moment. */
  public synchronized LastDay sample() {
    int registrations =
        runtime.registrar().map(RuntimeRegistry.Registrar::registrations).orElseGet(this::phones);
    calls = runtime.calls().or(() -> calls);
    Map<String, Long> ended = new HashMap<>();
    calls.ifPresent(
        control -> control.endCounts().forEach((cause, count) -> ended.put(cause.code(), count)));
    LastDay day = histories.lastDay();
    day.sample(registrations, ended, journal.counts());
    hasSampled = true;
    return day;
  }

  private void tick() {
    try {
      sample();
    } catch (RuntimeException e) {
      LOG.log(
          thread.isShutdown() || sampling.isCancelled() ? Level.DEBUG : Level.ERROR,
          "The plots lack a sample.",
          e);
    }
  }

  /** For a node without an S-CSCF. */
  private int phones() {
    return new LivePhones(sas.table(), sas.bindings())
        .countByMechanism().values().stream().mapToInt(Integer::intValue).sum();
  }
}
