package org.sallyport.cli.demo;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.sallyport.cli.Failure;

/** What passed on the link, as Wireshark reads it from a capture. */
record LinkCapture(List<Packet> packets) {
  private static final String ESP = "50";
  private static final String TLS_PORT = "5061";
  private static final List<String> FIELDS =
      List.of(
          "frame.number",
          "ip.src",
          "ip.dst",
          "ip.proto",
          "sip.Status-Code",
          "tcp.srcport",
          "tcp.dstport");

  /** One IPv4 packet; {@code sipStatus} is empty unless it is a SIP response in clear. */
  record Packet(
      String number,
      String source,
      String destination,
      String protocol,
      String sipStatus,
      List<String> tcpPorts) {}

  static LinkCapture read(Path file) throws IOException, InterruptedException {
    return read(file, "ip");
  }

  /** Only the packets that match a display filter. */
  static LinkCapture read(Path file, String filter) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "tshark",
                "-n",
                "-r",
                file.toString(),
                "-Y",
                filter,
                "-T",
                "fields",
                "-E",
                "occurrence=f"));
    FIELDS.forEach(field -> command.addAll(List.of("-e", field)));
    return parse(DemoNetwork.run(command.toArray(String[]::new)));
  }

  static LinkCapture parse(String fields) {
    return new LinkCapture(
        fields
            .lines()
            .map(line -> List.of(line.split("\t", -1)))
            .map(
                cells ->
                    new Packet(
                        cells.get(0),
                        cells.get(1),
                        cells.get(2),
                        cells.get(3),
                        cells.get(4),
                        cells.subList(5, cells.size())))
            .toList());
  }

  /**
   * A sentence saying that only ESP followed the phone's 401.
   *
   * @param protectedMessages how many packets of ESP there must be at least
   * @throws Failure if that is untrue
   */
  String requireOnlyEspAfterChallenge(String phone, int protectedMessages) {
    return requireOnly("ESP", packet -> packet.protocol().equals(ESP), phone, protectedMessages);
  }

  String requireOnlyTlsAfterChallenge(String phone) {
    return requireOnly(
        "TLS",
        packet -> packet.tcpPorts().contains(TLS_PORT) && packet.sipStatus().isEmpty(),
        phone,
        1);
  }

  private String requireOnly(String kind, Predicate<Packet> isOfKind, String phone, int atLeast) {
    List<Packet> own =
        packets.stream()
            .filter(packet -> packet.source().equals(phone) || packet.destination().equals(phone))
            .toList();
    List<Packet> fromChallenge =
        own.stream().dropWhile(packet -> !packet.sipStatus().equals("401")).toList();
    if (fromChallenge.isEmpty()) {
      throw new Failure("The capture has no 401 to " + phone + ".");
    }
    List<Packet> after = fromChallenge.subList(1, fromChallenge.size());
    for (Packet packet : after) {
      if (!isOfKind.test(packet)) {
        throw new Failure(
            "Packet "
                + packet.number()
                + " of the capture follows the 401 to "
                + phone
                + ", and is not "
                + kind
                + ".");
      }
    }
    if (after.size() < atLeast) {
      throw new Failure(
          "The capture has "
              + after.size()
              + " "
              + kind
              + " packets of "
              + phone
              + ", for "
              + atLeast
              + " protected messages.");
    }
    return phone
        + ": "
        + (own.size() - after.size())
        + " packets in clear, up to the 401; then "
        + after.size()
        + " packets, all "
        + kind
        + ".";
  }
}
