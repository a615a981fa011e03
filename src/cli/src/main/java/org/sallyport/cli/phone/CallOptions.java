package org.sallyport.cli.phone;

import java.time.Duration;
import org.sallyport.cli.Failure;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.phone.PhoneConfig;
import picocli.CommandLine.Option;

/** How the phone behaves in a call. */
final class CallOptions {
  @Option(names = "--hold", description = "Holds the call for the middle third of its duration.")
  boolean hold;

  @Option(
      names = "--video",
      description = "Adds video once the call is answered, and accepts it from others.")
  boolean video;

  @Option(
      names = "--no-preconditions",
      description =
          "Does not use the QoS precondition, and so sends no 183 and no UPDATE in set-up.")
  private boolean noPreconditions;

  @Option(
      names = "--session-expires",
      paramLabel = "SECONDS",
      description = "The session interval to ask for, or 0 for no session timer. Default: 1800.")
  private int sessionExpires = 1800;

  PhoneConfig applyTo(PhoneConfig config) {
    if (sessionExpires != 0 && sessionExpires < CallKeys.MIN_SESSION_SECONDS) {
      throw new Failure(
          "--session-expires must be 0, or at least " + CallKeys.MIN_SESSION_SECONDS + ".");
    }
    if (sessionExpires != 0) {
      config.sessionExpires(Duration.ofSeconds(sessionExpires));
    }
    if (!noPreconditions) {
      config.preconditions();
    }
    return video ? config.acceptVideo() : config;
  }
}
