package org.sallyport.cli.bench;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import org.sallyport.cli.demo.DemoNetwork;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Side;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.IpsecOptions;

/** How many packets the user-space back end moves. The load is closed-loop, and has no SIP. */
final class EspMode implements Mode {
  static final int OCTETS = 1000;
  static final List<SaSet> SETS =
      List.of(
          BenchSaSets.numbered(1, Transform.SHA1_AES), BenchSaSets.numbered(2, Transform.GCM_US));

  private static final int IN_FLIGHT = 32;
  private static final int PATIENCE_MILLIS = 500;

  /**
   * @param packetsPerSecond in and out together, at the P-CSCF's end
   * @param cpuMicros of that end, for each packet
   */
  record Throughput(String transform, double packetsPerSecond, double cpuMicros, long lost) {}

  record Result(int octets, List<Throughput> transforms) {}

  private record Count(long echoed, long lost, double seconds) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    int seconds = bench.options().seconds(10);
    List<Throughput> results = new ArrayList<>();
    List<String> command = Bench.java(EspEcho.class, List.of());
    try (Daemon echo = new Daemon(bench.network(), command, bench.work().resolve("echo.log"));
        Ipsec ipsec = IpsecBackends.open(new IpsecOptions(BackendChoice.AUTO, Side.UE, null))) {
      echo.awaitOutput(EspEcho.READY);
      for (SaSet set : SETS) {
        Bench.say("Warming up, then measuring " + set.transform() + ".");
        ipsec.guard(set.ueAddress(), set.ue().portC());
        ipsec.guard(set.ueAddress(), set.ue().portS());
        ipsec.install(set);
        try (DatagramSocket socket =
            new DatagramSocket(set.ue().portC().number(), set.ueAddress())) {
          socket.connect(DemoNetwork.CORE, BenchSaSets.PORT_PS.number());
          socket.setSoTimeout(PATIENCE_MILLIS);
          measureEcho(socket, seconds);
          long cpu = echo.cpuMs();
          Count count = measureEcho(socket, seconds);
          double packets = 2.0 * count.echoed();
          results.add(
              new Throughput(
                  set.transform().toString(),
                  packets / count.seconds(),
                  1000 * (echo.cpuMs() - cpu) / packets,
                  count.lost()));
        }
      }
    }
    return new Result(OCTETS, results);
  }

  private static Count measureEcho(DatagramSocket socket, int seconds) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[OCTETS], OCTETS);
    long start = System.nanoTime();
    long sent = 0;
    long echoed = 0;
    int inFlight = 0;
    do {
      for (; inFlight < IN_FLIGHT && System.nanoTime() - start < seconds * 1e9; inFlight++) {
        socket.send(packet);
        sent++;
      }
      try {
        socket.receive(packet);
        echoed++;
        inFlight--;
      } catch (SocketTimeoutException lost) {
        inFlight = 0;
      }
    } while (inFlight > 0 || System.nanoTime() - start < seconds * 1e9);
    return new Count(echoed, sent - echoed, (System.nanoTime() - start) / 1e9);
  }
}
