package org.sallyport.sipapp.flow.services;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.Milenage;
import org.sallyport.cx.testing.Open5gsLike;
import org.sallyport.cx.testing.ScriptedHss;
import org.sallyport.sipapp.lab.OpenCore;

/** An HSS of Open5GS on {@link OpenCore#PEER}: the program itself, or our imitation of it. */
interface Open5gs extends AutoCloseable {
  void add(MadeUpSim sim, boolean withMsisdn);

  void remove(MadeUpSim sim);

  void restart() throws IOException;

  @Override
  void close();

  static Open5gs imitation() throws IOException {
    Open5gsLike imitation = new Open5gsLike();
    ScriptedHss hss = new ScriptedHss(new InetSocketAddress(OpenCore.PEER, 3868), imitation);
    return new Open5gs() {
      @Override
      public void add(MadeUpSim sim, boolean withMsisdn) {
        imitation.add(
            sim.imsi(),
            Optional.of(sim.msisdn()).filter(any -> withMsisdn),
            new Milenage(sim.k(), sim.opc()));
      }

      @Override
      public void remove(MadeUpSim sim) {
        imitation.remove(sim.imsi());
      }

      @Override
      public void restart() {
        imitation.restart();
      }

      @Override
      public void close() {
        hss.close();
      }
    };
  }
}
