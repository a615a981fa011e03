package org.sallyport.cli.run;

import java.io.IOException;

/** Tells systemd that the service has started, so that {@code systemctl start} can wait for it. */
final class ServiceManager {
  private ServiceManager() {}

  /** By systemd's own program, since Java has no datagram sockets in the Unix domain. */
  static void notifyReady() throws InterruptedException {
    if (System.getenv("NOTIFY_SOCKET") == null) {
      return;
    }
    try {
      // It says itself why it failed.
      new ProcessBuilder("systemd-notify", "--ready").inheritIO().start().waitFor();
    } catch (IOException e) {
      System.err.println("Cannot tell systemd that Sallyport is ready: " + e.getMessage());
    }
  }
}
