package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.bytes;
import static org.sallyport.capture.packet.Buffers.u16;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.util.regex.Pattern;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;

/** Knows SIP and Diameter by their first octets, since cores put them on any port. */
final class Protocols {
  /** So many octets tell which it is. */
  static final int TELLING = 20;

  static final int MAX_DIAMETER = 1024 * 1024;

  private static final Pattern SIP =
      Pattern.compile("[\r\n]*(SIP/2\\.0 [1-6]|[A-Z]{3,12} (?i:sips?|tel|urn):)");

  private Protocols() {}

  static boolean isSip(ByteBuffer octets) {
    int first = octets.limit() == 0 ? 0 : octets.get(0);
    return ((first >= 'A' && first <= 'Z') || first == '\r' || first == '\n')
        && SIP.matcher(text(octets.slice(0, Math.min(octets.limit(), 32)))).lookingAt();
  }

  /** RFC 6733 3: version 1, a length in words, no reserved flag, and a command of two octets. */
  static boolean isDiameter(ByteBuffer octets) {
    if (octets.limit() < TELLING || octets.get(0) != 1) {
      return false;
    }
    int length = diameterLength(octets);
    return length >= TELLING
        && length <= MAX_DIAMETER
        && length % 4 == 0
        && (octets.getInt(4) & 0x0f7f0000) == 0
        && u16(octets, 6) > 0;
  }

  static int diameterLength(ByteBuffer octets) {
    return octets.getInt(0) & 0xffffff;
  }

  /** Of a message that is not whole, only the whole lines are read. */
  static SipMessage sip(ByteBuffer octets, boolean whole) throws ParseException {
    byte[] data = bytes(octets);
    int end = data.length;
    while (!whole && end > 0 && data[end - 1] != '\n') {
      end--;
    }
    return SipMessageParser.datagram(data, SipMessageParser.skipLineEnds(data, 0, end), end);
  }

  static String text(ByteBuffer octets) {
    return new String(bytes(octets), StandardCharsets.ISO_8859_1);
  }
}
