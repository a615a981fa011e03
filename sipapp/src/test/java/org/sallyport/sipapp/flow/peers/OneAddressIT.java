package org.sallyport.sipapp.flow.peers;

import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The core is at the address that phones use, as on the way from docker_open5gs. */
@LabTest("core-address=10.45.0.1")
class OneAddressIT {
  @Test
  void phonesCallAndTheCoresPortsIgnoreThem() {
    User alice = User.registered();
    alice.call(User.registered()).calleeHangsUp();

    try (Peer phone = new Peer(alice.phone().address(), 0)) {
      for (int port : new int[] {5070, 4060, 6060}) {
        Refused.silently(
            "untrusted-peer",
            () ->
                phone.send(
                    phone.request("MESSAGE", alice.tel()),
                    new InetSocketAddress(Lab.SERVER_V4, port)));
      }
    }
  }
}
