package org.sallyport.core.history;

import java.io.ByteArrayOutputStream;
import java.net.Inet6Address;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;

/** Writes messages as Wireshark's "exported PDUs", which need no made-up IP or TCP headers. */
public final class Pcapng {
  private static final int SECTION_HEADER = 0x0A0D0D0A;
  private static final int BYTE_ORDER = 0x1A2B3C4D;
  private static final int INTERFACE = 1;
  private static final int PACKET = 6;
  private static final short LINKTYPE_UPPER_PDU = 252;
  private static final int COMMENT = 1;

  private static final int DISSECTOR = 12;
  private static final int IPV4_SOURCE = 20;
  private static final int IPV6_SOURCE = 22;
  private static final int PORT_TYPE = 24;
  private static final int SOURCE_PORT = 25;
  private static final int TCP = 2;
  private static final int UDP = 3;

  private Pcapng() {}

  public static byte[] of(List<Event> events) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    block(
        file,
        SECTION_HEADER,
        ByteBuffer.allocate(16)
            .putInt(BYTE_ORDER)
            .putShort((short) 1)
            .putShort((short) 0)
            .putLong(-1)
            .array());
    block(file, INTERFACE, ByteBuffer.allocate(8).putShort(LINKTYPE_UPPER_PDU).array());
    events.forEach(
        event ->
            event.packet().ifPresent(packet -> block(file, PACKET, record(event, pdu(packet)))));
    return file.toByteArray();
  }

  private static byte[] record(Event event, byte[] pdu) {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    long micros = ChronoUnit.MICROS.between(Instant.EPOCH, event.at());
    body.writeBytes(
        ByteBuffer.allocate(20)
            .putInt(0)
            .putLong(micros)
            .putInt(pdu.length)
            .putInt(pdu.length)
            .array());
    body.writeBytes(padded(pdu));
    if (!event.detail().isEmpty()) {
      option(body, COMMENT, event.detail().getBytes(StandardCharsets.UTF_8));
      option(body, 0, new byte[0]);
    }
    return body.toByteArray();
  }

  /** Each destination tag is one above its source tag. */
  private static byte[] pdu(Packet packet) {
    ByteArrayOutputStream pdu = new ByteArrayOutputStream();
    option(pdu, DISSECTOR, padded(packet.protocol.getBytes(StandardCharsets.US_ASCII)));
    int source = packet.from.getAddress() instanceof Inet6Address ? IPV6_SOURCE : IPV4_SOURCE;
    option(pdu, source, packet.from.getAddress().getAddress());
    option(pdu, source + 1, packet.to.getAddress().getAddress());
    option(pdu, PORT_TYPE, number(packet.stream ? TCP : UDP));
    option(pdu, SOURCE_PORT, number(packet.from.getPort()));
    option(pdu, SOURCE_PORT + 1, number(packet.to.getPort()));
    option(pdu, 0, new byte[0]);
    pdu.writeBytes(packet.masked());
    return pdu.toByteArray();
  }

  private static void block(ByteArrayOutputStream out, int type, byte[] body) {
    int length = body.length + 12;
    out.writeBytes(
        ByteBuffer.allocate(length).putInt(type).putInt(length).put(body).putInt(length).array());
  }

  private static void option(ByteArrayOutputStream out, int code, byte[] value) {
    out.writeBytes(number(code << 16 | value.length));
    out.writeBytes(padded(value));
  }

  private static byte[] number(int value) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(value).array();
  }

  private static byte[] padded(byte[] value) {
    return Arrays.copyOf(value, (value.length + 3) / 4 * 4);
  }
}
