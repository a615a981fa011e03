package org.sallyport.ear.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ear.lab.Nat;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.User;

/** Phones on Linux's ESP against the server's user-space ESP, so that no mistake is shared. */
@LabTest(OpenCore.SETTINGS)
class GuestPhoneIT {
  private final Lab lab = Lab.get();

  @Test
  void everyPairWorksOnBothIpVersionsAndTransports() throws IOException {
    User callee = User.registered();
    Path sims =
        Files.writeString(Lab.newFile(".csv"), MadeUpSim.file(List.of(lab.newSubscriber())));
    List<String> java =
        List.of(
            Path.of(System.getProperty("java.home"), "bin/java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"),
            GuestPhones.class.getName(),
            sims.toString(),
            callee.tel());

    String script = "ip route add 10.45.0.2 via 10.47.0.3; exec \"$@\"";
    try (Nat nat = new Nat("access", Lab.SERVER_V4);
        Child guest = lab.startOnServer(Guest.command(47, script, java), "").slow()) {
      nat.serve("tap47", Addresses.parse("10.47.0.3"));
      List<String> said = guest.finish().ok().lines().toList();
      assertThat(said)
          .filteredOn(line -> line.startsWith("passed kernel"))
          .doesNotHaveDuplicates()
          .hasSize(Transform.values().length * 4);
      assertThat(said)
          .filteredOn(line -> line.startsWith("crossed the NAT"))
          .hasSize(Transform.values().length);
    }
    assertThat(callee.phone().awaitMessage().body()).hasSize(2000);
  }
}
