package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A thread that has a back end put back what other programs remove from the host. Network managers
 * delete the rules and routes that they do not know, firewalls flush nftables, and IKE daemons
 * flush XFRM.
 */
public final class HostMonitor implements AutoCloseable {
  private static final Logger LOG = System.getLogger(HostMonitor.class.getName());
  private static final Duration PERIOD = Duration.ofSeconds(1);

  /** Compares the host with what should be there. */
  public interface Check {
    /**
     * @param restored takes the name of each object that had to be put back
     */
    void run(Consumer<String> restored) throws IOException;
  }

  private final BooleanSupplier takeEvents;
  private final Check check;
  private final Poller poller;
  private final Thread thread;
  private volatile Optional<String> fault = Optional.empty();

  private HostMonitor(String name, Descriptor events, BooleanSupplier takeEvents, Check check)
      throws IOException {
    this.takeEvents = takeEvents;
    this.check = check;
    poller = new Poller(List.of(events));
    thread = new Thread(this::run, name);
    thread.setDaemon(true);
  }

  /**
   * Runs the check each second, in the caller's network namespace.
   *
   * @param takeEvents reads the events that wait, and says whether to check at once
   */
  public static HostMonitor start(
      String name, Descriptor events, BooleanSupplier takeEvents, Check check) throws IOException {
    HostMonitor monitor = new HostMonitor(name, events, takeEvents, check);
    monitor.thread.start();
    return monitor;
  }

  /** Present while the latest check has failed. */
  public Optional<String> fault() {
    return fault;
  }

  private void run() {
    long checked = System.nanoTime();
    while (poller.await(millisToNextCheck(checked))) {
      if (takeEvents.getAsBoolean() || millisToNextCheck(checked) == 0) {
        checkOnce();
        checked = System.nanoTime();
      }
    }
  }

  private static int millisToNextCheck(long checked) {
    return (int) Math.max(0, PERIOD.minusNanos(System.nanoTime() - checked).toMillis());
  }

  private void checkOnce() {
    List<String> restored = new ArrayList<>();
    Optional<String> before = fault;
    try {
      check.run(restored::add);
      fault = Optional.empty();
    } catch (IOException | RuntimeException e) {
      fault =
          Optional.of(
              "IPsec cannot put back what another program has changed on this host: "
                  + e.getMessage()
                  + ".");
    }
    if (!restored.isEmpty()) {
      LOG.log(
          Level.WARNING,
          "Another program removed or changed what IPsec needs. Put back: "
              + String.join(", ", restored)
              + ".");
    }
    if (!fault.equals(before)) {
      fault.ifPresentOrElse(
          text ->
              LOG.log(
                  Level.ERROR,
                  text
                      + " Until it can, the protected ports may be cut off, or open to clear text."),
          () -> LOG.log(Level.INFO, "IPsec has all that it needs on this host again."));
    }
  }

  /** The caller must hold no lock that the check takes. */
  @Override
  public void close() throws IOException {
    poller.stopAndClose(thread);
  }
}
