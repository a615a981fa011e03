package org.sallyport.sipapp.flow.services;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.Open5gsDaemons;
import org.sallyport.sipapp.lab.OpenCore;

/** open5gs-hssd. */
final class InstalledOpen5gs implements Open5gs {
  private static final String ADD =
      """
      insert_one({'imsi': '%s', 'msisdn': [%s],
        'security': {'k': '%s', 'opc': '%s', 'amf': '8000', 'sqn': bson.Int64(32)}})""";

  private final String configuration;
  private final Open5gsDaemons daemons;
  private Child hss;

  InstalledOpen5gs() throws IOException {
    InetSocketAddress nowhere = new InetSocketAddress(Addresses.parse("127.0.0.1"), 3868);
    Path diameter =
        Open5gsDaemons.diameter(
            "hss",
            new InetSocketAddress(OpenCore.PEER, 3868),
            Map.of("cscf." + Lab.DOMAIN, nowhere, "test." + Lab.DOMAIN, nowhere));
    configuration = "{freeDiameter: \"" + diameter + "\"}";
    daemons = new Open5gsDaemons();
    hss = daemons.start("hss", configuration);
  }

  @Override
  public void add(MadeUpSim sim, boolean withMsisdn) {
    Open5gsDaemons.subscribers(
        ADD.formatted(
            sim.imsi().digits(),
            withMsisdn ? "'" + sim.msisdn().digits() + "'" : "",
            sim.k().hex(),
            sim.opc().hex()));
  }

  @Override
  public void remove(MadeUpSim sim) {
    Open5gsDaemons.subscribers("delete_one({'imsi': '" + sim.imsi().digits() + "'})");
  }

  @Override
  public void restart() throws IOException {
    hss.close();
    Lab.eventually(() -> assertThat(Lab.get().api().status().ready()).isFalse());
    hss = daemons.start("hss", configuration);
  }

  @Override
  public void close() {
    daemons.close();
  }
}
