package org.sallyport.capture.testing;

import static org.sallyport.capture.testing.Packets.ints;
import static org.sallyport.capture.testing.Packets.join;
import static org.sallyport.capture.testing.Packets.shorts;

import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** IP packets a millisecond apart, which become a capture file. */
public final class Recording {
  public static final Instant START = Instant.parse("2026-03-01T12:00:00Z");

  private record Captured(Instant at, byte[] octets) {}

  private final List<Captured> packets = new ArrayList<>();
  private Function<Packets.Ip, List<byte[]>> path = packet -> List.of(packet.octets());
  private Instant now = START;

  /** Says what is captured of each packet from now on. */
  public Recording through(Function<Packets.Ip, List<byte[]>> changed) {
    path = changed;
    return this;
  }

  public Recording add(Packets.Ip packet) {
    path.apply(packet).forEach(this::add);
    return this;
  }

  public Recording add(byte[] packet) {
    now = now.plusMillis(1);
    packets.add(new Captured(now, packet));
    return this;
  }

  /** Ends with a packet that is no signalling. */
  public Recording pause(long millis) {
    now = now.plusMillis(millis);
    return add(
        Packets.udp(Packets.at("203.0.113.1", 53), Packets.at("203.0.113.2", 53), new byte[12])
            .octets());
  }

  public byte[] pcap() {
    return pcap(101);
  }

  public byte[] pcap(int linkType) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes(ints(0xa1b2c3d4, 0x00020004, 0, 0, 262_144, linkType));
    for (Captured packet : packets) {
      byte[] frame = framed(linkType, packet.octets());
      file.writeBytes(
          ints(
              (int) packet.at().getEpochSecond(),
              packet.at().getNano() / 1000,
              frame.length,
              frame.length));
      file.writeBytes(frame);
    }
    return file.toByteArray();
  }

  /** Big-endian, and in milliseconds. The packets take turns on interfaces of these link types. */
  public byte[] pcapng(int... linkTypes) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes(block(0x0a0d0d0a, ints(0x1a2b3c4d, 0x00010000, -1, -1)));
    for (int type : linkTypes) {
      file.writeBytes(block(1, ints(type << 16, 0, 0x00090001, 3 << 24, 0)));
    }
    for (int i = 0; i < packets.size(); i++) {
      int id = i % linkTypes.length;
      byte[] frame = framed(linkTypes[id], packets.get(i).octets());
      long millis = packets.get(i).at().toEpochMilli();
      file.writeBytes(
          block(
              6,
              join(
                  ints(id, (int) (millis >> 32), (int) millis, frame.length, frame.length),
                  Packets.padded(frame))));
    }
    return file.toByteArray();
  }

  public static byte[] block(int type, byte[] body) {
    return join(ints(type, body.length + 12), body, ints(body.length + 12));
  }

  private static byte[] framed(int linkType, byte[] packet) {
    boolean isV4 = packet[0] >> 4 == 4;
    int etherType = isV4 ? 0x0800 : 0x86dd;
    byte[] header =
        switch (linkType) {
          case 0, 108 -> ints(isV4 ? 2 : 24);
          case 1 -> join(new byte[12], shorts(0x8100, 5, etherType));
          case 113 -> shorts(0, 1, 6, 0, 0, 0, 0, etherType);
          case 276 -> shorts(etherType, 0, 0, 2, 1, 6, 0, 0, 0, 0);
          default -> new byte[0];
        };
    return join(header, packet);
  }
}
