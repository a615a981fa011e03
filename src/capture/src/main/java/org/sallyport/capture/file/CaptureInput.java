package org.sallyport.capture.file;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** The octets of a capture, in the byte order that its header names. */
final class CaptureInput {
  /** Far above the 262,144 octets that tcpdump and dumpcap take of a packet. */
  static final int MAX_RECORD = 16 * 1024 * 1024;

  private final InputStream in;
  private ByteOrder order = ByteOrder.BIG_ENDIAN;

  CaptureInput(InputStream in) {
    this.in = in;
  }

  void order(ByteOrder named) {
    order = named;
  }

  ByteOrder order() {
    return order;
  }

  /** Null if the file ends before the first octet, as it does between two records. */
  @Nullable ByteBuffer readUnlessEnded(int length) throws IOException {
    byte[] octets = new byte[length];
    int read;
    try {
      read = in.readNBytes(octets, 0, length);
    } catch (EOFException e) {
      throw cut();
    } catch (ZipException e) {
      throw damaged("its gzip data is corrupt");
    }
    if (read > 0 && read < length) {
      throw cut();
    }
    return read < length ? null : ByteBuffer.wrap(octets).order(order);
  }

  ByteBuffer read(long length) throws IOException {
    if (length < 0 || length > MAX_RECORD) {
      throw damaged("a record has an impossible length");
    }
    ByteBuffer octets = readUnlessEnded((int) length);
    if (octets == null) {
      throw cut();
    }
    return octets;
  }

  static UnreadableCaptureException damaged(String how) {
    return new UnreadableCaptureException("is damaged (" + how + ")");
  }

  static UnreadableCaptureException cut() {
    return new UnreadableCaptureException("is cut short");
  }
}
