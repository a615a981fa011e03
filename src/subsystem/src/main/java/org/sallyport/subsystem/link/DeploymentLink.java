package org.sallyport.subsystem.link;

import java.util.Map;
import java.util.Optional;

/** Where the subsystem and the EAR meet. WildFly loads this class once, for both. */
public final class DeploymentLink {
  private static volatile Map<String, String> stored = Map.of();
  private static volatile Optional<RunningCore> running = Optional.empty();

  private DeploymentLink() {}

  /** The attributes of the subsystem that are defined, as the texts of settings. */
  public static Map<String, String> stored() {
    return stored;
  }

  /** Puts the settings in force, as far as the running core can take them. */
  public static void store(Map<String, String> settings) {
    stored = Map.copyOf(settings);
    running.ifPresent(core -> core.follow(stored));
  }

  /** Empty while the EAR is not deployed. */
  public static Optional<RunningCore> running() {
    return running;
  }

  public static void attach(RunningCore core) {
    running = Optional.of(core);
  }

  public static void detach() {
    running = Optional.empty();
  }
}
