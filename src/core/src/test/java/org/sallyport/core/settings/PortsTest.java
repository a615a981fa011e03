package org.sallyport.core.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;

class PortsTest {
  @Test
  void theAccountingAndTlsPortsAreTriedOnlyWhenInUse() throws IOException {
    InetAddress loopback = Addresses.parse("127.0.0.1");
    try (DatagramSocket udp = new DatagramSocket(0, loopback);
        ServerSocket tcp = new ServerSocket(0, 1, loopback)) {
      Map<String, String> given = new HashMap<>();
      given.put("radius-port", "" + udp.getLocalPort());
      given.put("tls-port", "" + tcp.getLocalPort());
      assertThat(problems(given)).doesNotContain("radius-port", "tls-port");
      given.putAll(Map.of("mechanisms", "tls", "radius-clients", "10.0.0.1", "radius-secret", "x"));
      assertThat(problems(given)).contains("radius-port", "tls-port");
    }
  }

  @Test
  void thePortForNatTraversalIsTriedOnlyWhenInUse() throws IOException {
    try (DatagramSocket taken = new DatagramSocket(4500, Addresses.parse("127.45.0.1"))) {
      String address = Addresses.text(taken.getLocalAddress());
      assertThat(problems(Map.of("listen", address))).doesNotContain(":4500");
      assertThat(problems(Map.of("listen", address, "nat-traversal", "true")))
          .contains("UDP " + address + ":4500", "nat-traversal=false");
    }
  }

  @Test
  void aReloadMayTakeOverTheSocketsOfTheRunningServerAndNoOthers() throws IOException {
    try (DatagramSocket taken = new DatagramSocket(0, Addresses.parse("127.0.0.1"))) {
      String port = "" + taken.getLocalPort();
      Settings wanted = Settings.of(Map.of("sip-port", port));

      assertThat(Ports.problems(wanted, Settings.of(Map.of("pcscf-port", port))))
          .noneMatch(problem -> problem.contains(port));
      assertThat(Ports.problems(wanted, Settings.of(Map.of())))
          .singleElement()
          .asString()
          .contains("UDP 127.0.0.1:" + port, "set sip-port=");
    }
  }

  private static String problems(Map<String, String> given) {
    return String.join("\n", Ports.problems(Settings.of(given)));
  }
}
