package org.sallyport.diameter;

import java.nio.ByteBuffer;
import org.jdiameter.api.Avp;
import org.jdiameter.api.AvpDataException;
import org.jdiameter.api.AvpSet;
import org.jdiameter.client.api.IMessage;

/**
 * Writes jDiameter's message into one array of its size (RFC 6733 3, 4.1). Its own encoder makes
 * five arrays for each AVP, and copies the whole six times.
 */
final class MessageEncoder {
  private static final int VERSION = 1;
  private static final int VENDOR_SPECIFIC = 0x80;
  private static final int MANDATORY = 0x40;
  private static final int PROTECTED = 0x20;

  private MessageEncoder() {}

  static byte[] encode(IMessage message) throws AvpDataException {
    int length = Frames.HEADER + length(message.getAvps());
    ByteBuffer out =
        ByteBuffer.allocate(length)
            .putInt(VERSION << 24 | length)
            .putInt(message.getFlags() << 24 | message.getCommandCode())
            .putInt((int) message.getHeaderApplicationId())
            .putInt((int) message.getHopByHopIdentifier())
            .putInt((int) message.getEndToEndIdentifier());
    write(message.getAvps(), out);
    return out.array();
  }

  private static void write(AvpSet avps, ByteBuffer out) throws AvpDataException {
    for (int i = 0; i < avps.size(); i++) {
      Avp avp = avps.getAvpByIndex(i);
      int start = out.position();
      out.putInt(avp.getCode()).putInt(0);
      if (avp.getVendorId() != 0) {
        out.putInt((int) avp.getVendorId());
      }
      if (avp.getRaw().length > 0) {
        out.put(avp.getRaw());
      } else {
        write(avp.getGrouped(), out);
      }
      int length = out.position() - start;
      out.putInt(start + Integer.BYTES, flags(avp) << 24 | length);
      out.position(start + Frames.padded(length));
    }
  }

  private static int flags(Avp avp) {
    return (avp.getVendorId() == 0 ? 0 : VENDOR_SPECIFIC)
        | (avp.isMandatory() ? MANDATORY : 0)
        | (avp.isEncrypted() ? PROTECTED : 0);
  }

  /** A group has no octets of its own, and an empty AVP counts as an empty group. */
  private static int length(AvpSet avps) throws AvpDataException {
    int length = 0;
    for (int i = 0; i < avps.size(); i++) {
      Avp avp = avps.getAvpByIndex(i);
      length +=
          Frames.AVP_HEADER
              + (avp.getVendorId() == 0 ? 0 : Frames.VENDOR_ID)
              + (avp.getRaw().length > 0
                  ? Frames.padded(avp.getRaw().length)
                  : length(avp.getGrouped()));
    }
    return length;
  }
}
