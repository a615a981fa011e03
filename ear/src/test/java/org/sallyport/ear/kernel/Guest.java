package org.sallyport.ear.kernel;

import java.util.ArrayList;
import java.util.List;
import org.sallyport.sipapp.lab.Lab;

/** A Linux kernel that has ESP, behind a tap device. */
final class Guest {
  private Guest() {}

  /**
   * The command that makes the tap and boots the guest, which takes the host addresses ending in 2
   * and runs the script.
   *
   * @param network the second octet of 10.N.0.0/24, and the third group of 2001:db8:N::/64
   */
  static List<String> command(int network, String script, List<String> arguments) {
    String host =
        """
        ip tuntap add tap%1$d mode tap
        ip address add 10.%1$d.0.1/24 dev tap%1$d
        ip address add 2001:db8:%1$d::1/64 dev tap%1$d nodad
        ip link set tap%1$d up
        cd "$1" && shift
        ESP_GUEST_TIMEOUT=580 ESP_GUEST_MEM=2G exec tools/esp-guest --tap tap%1$d -- "$@"
        """;
    String guest =
        """
        ip address add 10.%1$d.0.2/24 dev eth0
        ip address add 2001:db8:%1$d::2/64 dev eth0 nodad
        ip route add default via 10.%1$d.0.1
        ip -6 route add default via 2001:db8:%1$d::1
        """;
    List<String> command =
        new ArrayList<>(
            List.of("bash", "-ec", host.formatted(network), "host", Lab.ROOT.toString()));
    command.addAll(List.of("bash", "-ec", guest.formatted(network) + script, "guest"));
    command.addAll(arguments);
    return command;
  }
}
