package org.sallyport.cli.demo;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.sallyport.core.net.Addresses;

/**
 * What a capture shows of the ESP that the core sent.
 *
 * @param repeatedNonces packets whose first eight octets of IV had gone to that phone before
 */
public record EspNumbers(long packets, long repeatedSequenceNumbers, long repeatedNonces) {
  private static final int SPI_AND_SEQUENCE = 16;
  private static final int WITH_IV = 32;

  public static EspNumbers read(Path capture) throws IOException, InterruptedException {
    String filter =
        "ip.proto#1 == 50 && ip.frag_offset == 0 && ip.src == " + Addresses.text(DemoNetwork.CORE);
    return parse(
        DemoNetwork.run(
            "tshark",
            "-n",
            "-r",
            capture.toString(),
            "--disable-protocol",
            "esp",
            "-o",
            "ip.defragment:FALSE",
            "-Y",
            filter,
            "-T",
            "fields",
            "-e",
            "ip.dst",
            "-e",
            "data.data"));
  }

  /** Each line has a destination and, after a tab, the packet in hex. */
  static EspNumbers parse(String lines) {
    List<String[]> packets = lines.lines().map(line -> line.split("\t", 2)).toList();
    return new EspNumbers(
        packets.size(),
        repeats(packets, 0, SPI_AND_SEQUENCE),
        repeats(packets, SPI_AND_SEQUENCE, WITH_IV));
  }

  private static long repeats(List<String[]> packets, int from, int to) {
    return packets.size()
        - packets.stream()
            .map(packet -> packet[0] + " " + packet[1].substring(from, to))
            .distinct()
            .count();
  }
}
