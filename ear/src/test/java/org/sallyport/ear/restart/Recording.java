package org.sallyport.ear.restart;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.sallyport.core.net.Addresses;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.RawSocket;
import org.sallyport.sipapp.lab.Capture;

/** What a capture of the phones' link says about ESP. */
public record Recording(Capture capture) {
  /** An ICMP error quotes a packet, and is not one. */
  private static final String NO_QUOTE = " && !icmp && !icmpv6";

  /**
   * No sequence number and no IV of the server's has come twice.
   *
   * @param counting the phones whose algorithm has an IV that must not repeat
   */
  public void assertNothingRepeats(List<InetAddress> server, List<InetAddress> counting) {
    Map<String, List<Long>> bySa = new HashMap<>();
    for (String line :
        capture.fields(
            "esp && " + any("src", server) + NO_QUOTE,
            "ip.dst",
            "ipv6.dst",
            "esp.spi",
            "esp.sequence")) {
      int last = line.lastIndexOf('\t');
      bySa.computeIfAbsent(line.substring(0, last), sa -> new ArrayList<>())
          .add(Long.parseLong(line.substring(last + 1)));
    }
    assertThat(bySa)
        .isNotEmpty()
        .allSatisfy((sa, numbers) -> assertThat(numbers).as(sa).doesNotHaveDuplicates());

    // The SAs of a set can share key and salt, so an IV must be unique beyond its SA.
    List<String> ivs =
        capture.rawEsp(any("src", server) + " && " + any("dst", counting) + NO_QUOTE).stream()
            .map(packet -> HexFormat.of().formatHex(packet, 8, 16))
            .toList();
    assertThat(ivs).hasSizeGreaterThan(counting.size()).doesNotHaveDuplicates();
    System.out.printf(
        "No repeat among %d ESP packets on %d SAs, nor among %d IVs%n",
        bySa.values().stream().mapToInt(List::size).sum(), bySa.size(), ivs.size());
  }

  /** Sends the server once more each ESP packet that the phone has sent it, and counts them. */
  public int replay(InetAddress phone, InetAddress server) throws IOException {
    List<byte[]> packets = capture.rawEsp(any("src", List.of(phone)) + NO_QUOTE);
    assertThat(packets).isNotEmpty();
    try (RawSocket socket = new RawSocket(Family.of(phone), RawSocket.ESP)) {
      for (byte[] packet : packets) {
        socket.send(phone, server, ByteBuffer.allocateDirect(packet.length).put(packet).flip());
      }
    }
    return packets.size();
  }

  private static String any(String end, List<InetAddress> addresses) {
    return addresses.stream()
        .map(
            address ->
                (address instanceof Inet6Address ? "ipv6." : "ip.")
                    + end
                    + " == "
                    + Addresses.text(address))
        .collect(Collectors.joining(" || ", "(", ")"));
  }
}
