package org.sallyport.cli.bench;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import org.sallyport.cli.demo.DemoNetwork;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;

/** The far end of {@link EspMode}: the user-space back end, under a socket that echoes. */
final class EspEcho {
  static final String READY = "The echo is ready";

  private EspEcho() {}

  public static void main(String[] arguments) throws IOException, IpsecException {
    try (Ipsec ipsec = BenchSaSets.pcscf(BackendChoice.USERSPACE);
        DatagramChannel socket = DatagramChannel.open()) {
      for (SaSet set : EspMode.SETS) {
        ipsec.install(set);
      }
      socket.bind(new InetSocketAddress(DemoNetwork.CORE, BenchSaSets.PORT_PS.number()));
      System.out.println(READY);
      ByteBuffer packet = ByteBuffer.allocateDirect(EspMode.OCTETS);
      while (socket.isOpen()) {
        SocketAddress source = socket.receive(packet.clear());
        socket.send(packet.flip(), source);
      }
    }
  }
}
