package org.sallyport.capture.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The classic format of libpcap, with microseconds or nanoseconds, in either byte order. */
final class PcapReader implements FrameReader {
  private static final int MICROSECONDS = 0xa1b2c3d4;
  private static final int NANOSECONDS = 0xa1b23c4d;
  private static final int FILE_HEADER = 24;
  private static final int RECORD_HEADER = 16;

  private final CaptureInput in;
  private final long nanosPerUnit;
  private final int linkType;
  private long count;

  PcapReader(CaptureInput in) throws IOException {
    this.in = in;
    ByteBuffer header = in.read(FILE_HEADER);
    in.order(isMagic(header.getInt(0)) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    header.order(in.order());
    nanosPerUnit = header.getInt(0) == NANOSECONDS ? 1 : 1000;
    // The upper half describes the frame check sequence.
    linkType = header.getInt(20) & 0xffff;
  }

  static boolean recognises(int magic) {
    return isMagic(magic) || isMagic(Integer.reverseBytes(magic));
  }

  private static boolean isMagic(int magic) {
    return magic == MICROSECONDS || magic == NANOSECONDS;
  }

  @Override
  public @Nullable Frame next() throws IOException {
    ByteBuffer header = in.readUnlessEnded(RECORD_HEADER);
    if (header == null) {
      return null;
    }
    long nanos = Integer.toUnsignedLong(header.getInt(4)) * nanosPerUnit;
    int captured = header.getInt(8);
    // The format has no checksum and no marks, so only such nonsense shows that we are out of step.
    if (nanos > 1_000_000_000L || header.getInt(12) <= 0) {
      throw CaptureInput.damaged("a packet's header is nonsense");
    }
    Instant at = Instant.ofEpochSecond(Integer.toUnsignedLong(header.getInt(0)), nanos);
    ByteBuffer octets = in.read(captured).order(ByteOrder.BIG_ENDIAN);
    return new Frame(++count, at, linkType, 0, octets);
  }
}
