package org.sallyport.ear.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;

/** The lab is what the other tests take it to be. */
@LabTest
class LabIT {
  private final Lab lab = Lab.get();

  @Test
  void neitherSideHasARouteOut() {
    for (String family : List.of("-4", "-6")) {
      assertThat(Child.run("ip", family, "route", "show", "default").ok()).isEmpty();
      assertThat(lab.onServer("ip", family, "route", "show", "default").ok()).isEmpty();
    }
  }

  @Test
  void packetsFromPhoneAddressesCrossTheLinkAndAreCaptured() throws IOException {
    try (Capture capture = lab.capture()) {
      send(Addresses.parse("203.0.113.7"), Lab.SERVER_V4_SECOND);
      send(Addresses.parse("2001:db8:6:1::7"), Lab.SERVER_V6);
      await()
          .atMost(Lab.PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(capture.packets("udp.dstport == 7 && (icmp || icmpv6)"))
                      .as("a port unreachable for each")
                      .hasSize(2));
    }
  }

  private static void send(InetAddress from, InetAddress to) throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, from)) {
      socket.send(new DatagramPacket(new byte[1], 1, to, 7));
    }
  }
}
