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
  private static final String UNREACHABLE =
      "it does not subscribe to the reg event, or its TLS connection is closed.";

  @Mixin private DataOption data;

  @Parameters(paramLabel = "WHO", description = "An IMSI, MSISDN or IMPI, or a phone's address.")
  private String who;

  /** Returns a sentence for each phone or subscriber that it acted on. */
  abstract List<String> act(ManagementApi api, String target);

  @Override
  public final void run() {
    act(data.api(), who).forEach(line -> System.out.println(Terminal.safe(line)));
  }

  /** {@code sallyport deregister}. */
  @Command(name = "deregister", description = "Ends a phone's registration, and tells the phone.")
  public static final class Deregister extends WhoCommand {
    @Override
    List<String> act(ManagementApi api, String target) {
      return api.deregister(target).stream()
          .map(
              phone ->
                  phone.impi()
                      + " is de-registered."
                      + (phone.notified() ? "" : " It could not be told: " + UNREACHABLE))
          .toList();
    }
  }

  /** {@code sallyport reauthenticate}. */
  @Command(
      name = "reauthenticate",
      description = "Asks a phone to register again, and challenges it.")
  public static final class Reauthenticate extends WhoCommand {
    @Override
    List<String> act(ManagementApi api, String target) {
      return api.reauthenticate(target).stream()
          .map(
              phone ->
                  phone.impi()
                      + (phone.notified()
                          ? " is asked to authenticate again."
                          : " will be challenged when it next registers. It could not be asked: "
                              + UNREACHABLE))
          .toList();
    }
  }

  /** {@code sallyport subscribers bar}. */
  @Command(
      name = "bar",
      description =
          "Ends a subscriber's registration and calls, and refuses new ones. Its keys stay.")
  static final class Bar extends WhoCommand {
    @Override
    List<String> act(ManagementApi api, String target) {
      return List.of(api.setBarred(target, true).impi() + " is barred.");
    }
  }

  /** {@code sallyport subscribers unbar}. */
  @Command(name = "unbar", description = "Lets a barred subscriber register again.")
  static final class Unbar extends WhoCommand {
    @Override
    List<String> act(ManagementApi api, String target) {
      return List.of(
          api.setBarred(target, false).impi()
              + " may register again. Its phone may need a restart to try.");
    }
  }

  /** {@code sallyport subscribers remove}. */
  @Command(
      name = "remove",
      description = "De-registers a subscriber, named by IMSI, MSISDN or IMPI, and deletes it.")
  static final class Remove extends WhoCommand {
    @Override
    List<String> act(ManagementApi api, String target) {
      return api.removeSubscriber(target).stream().map(impi -> impi + " is removed.").toList();
    }
  }
}
