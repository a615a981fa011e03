package org.sallyport.diameter;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.sallyport.core.reason.Refusal;

/** Cuts a stream into Diameter messages, and checks their sizes before jDiameter sees them. */
final class Frames {

  /** At the top level. A group is opened only where the application expects one. */
  static final int MAX_AVPS = 256;

  static final int HEADER = 20;
  static final int AVP_HEADER = 8;
  static final int VENDOR_ID = 4;

  private final Application<?> application;
  private final int maxLength;

  Frames(Application<?> application, int maxLength) {
    this.application = application;
    this.maxLength = maxLength;
  }

  /** RFC 6733 3: a version octet of 1, which the caller has read, then the whole length. */
  byte[] read(int version, DataInputStream in) throws IOException, Refusal {
    int length = version == 1 ? in.readUnsignedByte() << 16 | in.readUnsignedShort() : 0;
    if (length < HEADER) {
      throw notDiameter();
    }
    if (length > maxLength) {
      throw new Refusal(
          application.reason(Fault.TOO_LARGE),
          "Its Diameter message has " + length + " octets, and the limit is " + maxLength + ".");
    }
    ByteBuffer message = ByteBuffer.allocate(length).putInt(version << 24 | length);
    in.readFully(message.array(), Integer.BYTES, length - Integer.BYTES);
    checkAvps(message);
    return message.array();
  }

  boolean allows(byte[] message) {
    return message.length <= maxLength;
  }

  Refusal notDiameter() {
    return new Refusal(
        application.reason(Fault.MALFORMED), "It sent something that is not Diameter.");
  }

  /** RFC 6733 4.1. */
  private void checkAvps(ByteBuffer message) throws Refusal {
    int count = 0;
    int at = HEADER;
    while (at < message.limit()) {
      int left = message.limit() - at;
      int flagsAndLength = left < AVP_HEADER ? 0 : message.getInt(at + Integer.BYTES);
      int length = flagsAndLength & 0xffffff;
      if (length < AVP_HEADER + (flagsAndLength < 0 ? VENDOR_ID : 0) || length > left) {
        throw notDiameter();
      }
      if (++count > MAX_AVPS) {
        throw new Refusal(
            application.reason(Fault.TOO_LARGE),
            "Its Diameter message has more than " + MAX_AVPS + " AVPs.");
      }
      at += padded(length);
    }
  }

  static int padded(int length) {
    return (length + 3) & ~3;
  }
}
