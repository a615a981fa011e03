package org.sallyport.sip.message;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Writes a message in UTF-8. One in ASCII goes straight into an array of its size. */
final class MessageEncoder {
  private byte[] octets;
  private int length;

  private MessageEncoder(int size) {
    octets = new byte[size];
  }

  /** Its octets, if each character is one. */
  static int size(String startLine, HeaderField[] fields, byte[] body) {
    int size = startLine.length() + 4 + body.length;
    for (HeaderField field : fields) {
      size += field.length;
    }
    return size;
  }

  static byte[] encode(String startLine, HeaderField[] fields, byte[] body) {
    MessageEncoder out = new MessageEncoder(size(startLine, fields, body));
    out.write(startLine).write('\r', '\n');
    for (HeaderField field : fields) {
      out.write(field.name()).write(':', ' ').write(field.value()).write('\r', '\n');
    }
    out.write('\r', '\n');
    System.arraycopy(body, 0, out.octets, out.length, body.length);
    return out.octets;
  }

  private MessageEncoder write(char first, char second) {
    octets[length++] = (byte) first;
    octets[length++] = (byte) second;
    return this;
  }

  private MessageEncoder write(String text) {
    byte[] into = octets;
    int start = length;
    int allBits = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      into[start + i] = (byte) c;
      allBits |= c;
    }
    length += text.length();
    if (allBits >= 0x80) {
      byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
      octets = Arrays.copyOf(into, into.length + encoded.length - text.length());
      System.arraycopy(encoded, 0, octets, start, encoded.length);
      length = start + encoded.length;
    }
    return this;
  }
}
