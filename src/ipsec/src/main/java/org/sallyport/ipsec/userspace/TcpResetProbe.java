package org.sallyport.ipsec.userspace;

import java.nio.ByteBuffer;
import org.sallyport.ipsec.esp.EspCodec.Payload;
import org.sallyport.ipsec.linux.InternetChecksum;
import org.sallyport.ipsec.table.TrafficSelector;

/**
 * A TCP segment of no connection. When our process dies, the end of its connections cannot be sent.
 * A peer that still has one answers this segment, and our kernel then resets it (RFC 9293 3.5.1).
 */
final class TcpResetProbe {
  private static final int HEADER = 20;
  private static final short LENGTH_AND_ACK = 0x5010;
  private static final int CHECKSUM = 16;

  private TcpResetProbe() {}

  static ClearPacket on(TrafficSelector flow) {
    ByteBuffer segment =
        ByteBuffer.allocate(HEADER)
            .putChar(0, (char) flow.from().port())
            .putChar(2, (char) flow.reversed().from().port())
            .putShort(12, LENGTH_AND_ACK);
    int sum =
        ClearPacket.TCP
            + HEADER
            + sum(flow.source().getAddress())
            + sum(flow.destination().getAddress())
            + sum(segment.array());
    return new ClearPacket(
        flow, new Payload(ClearPacket.TCP, segment.putShort(CHECKSUM, InternetChecksum.of(sum))));
  }

  private static int sum(byte[] octets) {
    return ByteBuffer.wrap(octets).asCharBuffer().chars().sum();
  }
}
