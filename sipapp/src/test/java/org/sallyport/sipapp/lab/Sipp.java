package org.sallyport.sipapp.lab;

import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;

/** sipp as a phone on port 5060 of one address, playing the scenarios in sipp/. */
public record Sipp(InetAddress address, MadeUpSim sim) {
  public Child.Result run(String scenario, String callee) {
    Path file = Lab.ROOT.resolve("sipapp/src/test/resources/sipp/" + scenario + ".xml");
    List<String> command = new ArrayList<>(List.of("sipp", "-sf", file.toString()));
    String options =
        "-m 1 -nostdin -timeout 30s -timeout_error -p 5060 -i %1$s -mi %1$s -ci 127.0.0.1 -au %2$s@%3$s -auth_uri %3$s"
            + " -key imsi %2$s -key domain %3$s -key callee %4$s %5$s";
    command.addAll(
        List.of(
            options
                .formatted(
                    Addresses.text(address),
                    sim.imsi(),
                    Lab.DOMAIN,
                    callee.isEmpty() ? "none" : callee,
                    Addresses.text(Lab.SERVER_V4))
                .split(" ")));
    return Child.start(command, "").finish();
  }
}
