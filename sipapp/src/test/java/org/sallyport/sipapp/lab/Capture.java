package org.sallyport.sipapp.lab;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** The packets on the link between the phones and the server, as Wireshark reads them. */
public final class Capture implements AutoCloseable {
  private static final int DISCARD_PORT = 9;
  private static final String NOT_A_MARK = "!(udp.dstport == " + DISCARD_PORT + ")";

  private final Path file = Lab.newFile(".pcapng");

  private final Child dumpcap;
  private final InetAddress farEnd;
  private final List<String> decoding = new ArrayList<>();
  private boolean nullEsp;

  Capture(boolean insideServer) {
    this(insideServer ? "any" : "access", Lab.SERVER_V4, insideServer);
  }

  /** Of another link on the phones' side, which leads to that address. */
  public Capture(String device, InetAddress farEnd) {
    this(device, farEnd, false);
  }

  private Capture(String device, InetAddress farEnd, boolean insideServer) {
    this.farEnd = farEnd;
    List<String> command = List.of("dumpcap", "-q", "-i", device, "-w", file.toString());
    dumpcap = insideServer ? Lab.get().startOnServer(command, "") : Child.start(command, "");
    dumpcap.awaitOutput("File:");
    catchUp();
  }

  /** Has Wireshark look inside ESP that is not encrypted. */
  public Capture openingNullEsp() {
    nullEsp = true;
    return this;
  }

  /** Has Wireshark run the bytecode of SigComp messages, also on the usual protected ports. */
  public Capture decompressing() {
    decoding.addAll(List.of("-o", "sigcomp.decomp.msg:true"));
    for (String ports :
        List.of("udp.port==5100-5103", "tcp.port==5100-5103", "udp.port==6100", "tcp.port==6100")) {
      decoding.addAll(List.of("-d", ports + ",sip"));
    }
    return this;
  }

  /** Holds every packet so far. */
  public Path file() {
    catchUp();
    return file;
  }

  /** A summary line for each packet so far that matches a display filter. */
  public List<String> packets(String filter) {
    return tshark(filter, List.of());
  }

  /** The named fields, separated by tabs, of each packet so far that matches a display filter. */
  public List<String> fields(String filter, String... names) {
    List<String> options = new ArrayList<>(List.of("-T", "fields"));
    Stream.of(names).forEach(name -> options.addAll(List.of("-e", name)));
    return tshark(filter, options);
  }

  /**
   * Each ESP packet so far that matches a filter on its IP header, reassembled, from the SPI on.
   */
  public List<byte[]> rawEsp(String filter) {
    return tshark(
            "(ip.proto == 50 || ipv6.nxt == 50 || ipv6.fraghdr.nxt == 50) && data && (ip.flags.mf == 0 || ipv6.fraghdr.more == 0 || ipv6.nxt == 50) && "
                + filter,
            List.of("--disable-protocol", "esp", "-T", "fields", "-e", "data.data"))
        .stream()
        .map(HexFormat.of()::parseHex)
        .toList();
  }

  @Override
  public void close() {
    dumpcap.stop();
  }

  private List<String> tshark(String filter, List<String> options) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "tshark",
                "-n",
                "-r",
                file().toString(),
                "-Y",
                NOT_A_MARK + " && (" + filter + ")"));
    command.addAll(options);
    command.addAll(decoding);
    command.addAll(List.of("-o", "esp.enable_null_encryption_decode_heuristic:" + nullEsp));
    Child.Result result = Child.start(command, "").finish();
    // The file is still growing, so its last packet, which follows the mark, may be incomplete.
    return (result.err().contains("cut short") ? result.out() : result.ok()).lines().toList();
  }

  /** Sends a mark down the link until it is in the file, and with it all that went before. */
  private void catchUp() {
    String mark = UUID.randomUUID().toString();
    byte[] bytes = mark.getBytes(StandardCharsets.US_ASCII);
    try (DatagramSocket socket = new DatagramSocket()) {
      await("dumpcap")
          .atMost(Lab.PATIENCE)
          .until(
              () -> {
                socket.send(new DatagramPacket(bytes, bytes.length, farEnd, DISCARD_PORT));
                return Lab.read(file).contains(mark);
              });
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
