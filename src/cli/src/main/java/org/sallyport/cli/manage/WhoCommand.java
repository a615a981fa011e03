package org.sallyport.cli.manage;

import java.util.List;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.api.ManagementApi;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The commands that act on one subscriber. */
public abstract class WhoCommand implements Runnable {
  @Mixin private DataOption data;

  @Parameters(paramLabel = "WHO", description = "An IMSI, MSISDN or IMPI, or a phone's address.")
  private String who;

  /** Returns the IMPIs that it acted on. */
  abstract List<String> act(ManagementApi api, String target);

  abstract String done();

  @Override
  public final void run() {
    act(data.api(), who).forEach(impi -> System.out.println(Terminal.safe(impi) + done()));
  }

  /** {@code sallyport deregister}. */
  @Command(name = "deregister", description = "Ends a phone's registration, and tells the phone.")
  public static final class Deregister extends WhoCommand {
    @Override
    List<String> act(ManagementApi api, String target) {
      return api.deregister(target);
    }

    @Override
    String done() {
      return " is de-registered.";
    }
  }

  /** {@code sallyport reauthenticate}. */
  @Command(
      name = "reauthenticate",
      description = "Asks a phone to register again, and challenges it.")
  public static final class Reauthenticate extends WhoCommand {
    @Override
    List<String> act(ManagementApi api, String target) {
      return api.reauthenticate(target);
    }

    @Override
    String done() {
      return " is asked to authenticate again.";
    }
  }

  /** {@code sallyport subscribers remove}. */
  @Command(
      name = "remove",
      description = "De-registers a subscriber, named by IMSI, MSISDN or IMPI, and deletes it.")
  static final class Remove extends WhoCommand {
    @Override
    List<String> act(ManagementApi api, String target) {
      return api.removeSubscriber(target);
    }

    @Override
    String done() {
      return " is removed.";
    }
  }
}
