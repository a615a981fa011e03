package org.sallyport.sipapp.lab;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.sallyport.core.net.Addresses;

/** dnsmasq on the lab's core network. It knows only the records that it is given. */
public final class Dns implements AutoCloseable {
  private final Child server;

  public Dns(String... records) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "dnsmasq",
                "--no-daemon",
                "--conf-file=/dev/null",
                "--no-resolv",
                "--no-hosts",
                "--local=/#/",
                "--bind-interfaces",
                "--listen-address=" + Addresses.text(OpenCore.PEER)));
    command.addAll(List.of(records));
    server = Child.start(command, "");
    server.awaitOutput("started");
  }

  public static String host(String name, InetAddress address) {
    return "--host-record=" + name + "," + Addresses.text(address);
  }

  /** For SIP over UDP. */
  public static String service(String domain, String host, int port, int priority) {
    return "--srv-host=_sip._udp.%s,%s,%d,%d".formatted(domain, host, port, priority);
  }

  @Override
  public void close() {
    server.close();
  }
}
