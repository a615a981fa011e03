package org.sallyport.subsystem.link;

import java.lang.System.Logger.Level;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The deployed SIP applications. They run while an S-CSCF does, whichever was deployed first. */
public final class SipArchives {

  /** Each with what stops it. */
  private static final Map<SipArchive, Runnable> DEPLOYED = new LinkedHashMap<>();

  private static Optional<Host> host = Optional.empty();

  /** Runs them. */
  @FunctionalInterface
  public interface Host {
    /** Gives what stops it, or throws with a message for the application's author. */
    Runnable start(SipArchive archive);
  }

  private SipArchives() {}

  private static void notRunning() {}

  public static synchronized void add(SipArchive archive) {
    DEPLOYED.put(
        archive, host.map(running -> running.start(archive)).orElse(SipArchives::notRunning));
  }

  public static synchronized void remove(SipArchive archive) {
    Optional.ofNullable(DEPLOYED.remove(archive)).ifPresent(Runnable::run);
  }

  /** One that does not start holds up neither the host nor the others. */
  public static synchronized void attach(Host running) {
    host = Optional.of(running);
    DEPLOYED.replaceAll(
        (archive, none) -> {
          try {
            return running.start(archive);
          } catch (RuntimeException | LinkageError e) {
            System.getLogger(SipArchives.class.getName())
                .log(Level.ERROR, archive.name() + " does not run. " + e.getMessage());
            return SipArchives::notRunning;
          }
        });
  }

  public static synchronized void detach() {
    host = Optional.empty();
    DEPLOYED.values().forEach(Runnable::run);
    DEPLOYED.replaceAll((archive, stopped) -> SipArchives::notRunning);
  }
}
