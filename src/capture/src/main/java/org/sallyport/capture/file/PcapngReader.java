package org.sallyport.capture.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The pcapng format: several sections, each with its own byte order and its own interfaces. */
final class PcapngReader implements FrameReader {
  static final int SECTION_HEADER = 0x0a0d0d0a;
  private static final int BYTE_ORDER_MAGIC = 0x1a2b3c4d;
  private static final int INTERFACE_DESCRIPTION = 1;
  private static final int OBSOLETE_PACKET = 2;
  private static final int SIMPLE_PACKET = 3;
  private static final int INTERFACE_STATISTICS = 5;
  private static final int ENHANCED_PACKET = 6;
  private static final int IF_TSRESOL = 9;
  private static final int IF_TSOFFSET = 14;
  private static final int MAX_INTERFACES = 65_536;
  private static final long YEAR_10000 = 253_402_300_800L;

  private record Interface(int linkType, long unitsPerSecond, long offsetSeconds) {}

  private final CaptureInput in;
  private final List<Interface> interfaces = new ArrayList<>();
  private long count;
  private Instant latest = Instant.EPOCH;
  private @Nullable Instant stopped;

  PcapngReader(CaptureInput in) {
    this.in = in;
  }

  @Override
  public @Nullable Frame next() throws IOException {
    for (ByteBuffer head = in.readUnlessEnded(8); head != null; head = in.readUnlessEnded(8)) {
      int type = head.getInt(0);
      ByteBuffer body = body(head);
      try {
        Frame frame = block(type, body);
        if (frame != null) {
          return frame;
        }
      } catch (IndexOutOfBoundsException e) {
        throw CaptureInput.damaged("a block is shorter than its content");
      }
    }
    return null;
  }

  @Override
  public Optional<Instant> stopped() {
    return Optional.ofNullable(stopped);
  }

  private ByteBuffer body(ByteBuffer head) throws IOException {
    int consumed = head.limit();
    if (head.getInt(0) == SECTION_HEADER) {
      int magic = in.read(Integer.BYTES).order(ByteOrder.BIG_ENDIAN).getInt();
      if (magic != BYTE_ORDER_MAGIC && magic != Integer.reverseBytes(BYTE_ORDER_MAGIC)) {
        throw CaptureInput.damaged("a section names no byte order");
      }
      in.order(magic == BYTE_ORDER_MAGIC ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
      interfaces.clear();
      consumed += Integer.BYTES;
    }
    int length = head.order(in.order()).getInt(4);
    ByteBuffer rest = in.read((long) length - consumed);
    int end = rest.limit() - Integer.BYTES;
    if (end < 0 || rest.getInt(end) != length) {
      throw CaptureInput.damaged("the two lengths of a block differ");
    }
    return rest.limit(end);
  }

  private @Nullable Frame block(int type, ByteBuffer body) throws IOException {
    switch (type) {
      case ENHANCED_PACKET, OBSOLETE_PACKET -> {
        int id = type == ENHANCED_PACKET ? body.getInt(0) : Short.toUnsignedInt(body.getShort(0));
        latest = time(described(id), body);
        return frame(id, body.slice(20, body.getInt(12)));
      }
      case SIMPLE_PACKET -> {
        return frame(0, body.slice(4, Math.min(body.getInt(0), body.limit() - 4)));
      }
      case INTERFACE_DESCRIPTION -> describe(body);
      case INTERFACE_STATISTICS -> stopped = time(described(body.getInt(0)), body);
      default -> {}
    }
    return null;
  }

  private Frame frame(int id, ByteBuffer octets) throws IOException {
    int linkType = described(id).linkType();
    return new Frame(++count, latest, linkType, id, octets);
  }

  private Interface described(int id) throws IOException {
    if (id < 0 || id >= interfaces.size()) {
      throw CaptureInput.damaged("a block names an interface that is not described");
    }
    return interfaces.get(id);
  }

  private void describe(ByteBuffer body) throws IOException {
    if (interfaces.size() == MAX_INTERFACES) {
      throw CaptureInput.damaged("it describes more than " + MAX_INTERFACES + " interfaces");
    }
    long unitsPerSecond = 1_000_000;
    long offset = 0;
    int at = 8;
    while (at + 4 <= body.limit()) {
      int code = body.getShort(at);
      if (code == IF_TSRESOL) {
        unitsPerSecond = unitsPerSecond(body.get(at + 4));
      } else if (code == IF_TSOFFSET) {
        offset = body.getLong(at + 4);
      }
      at += 4 + (Short.toUnsignedInt(body.getShort(at + 2)) + 3) / 4 * 4;
    }
    interfaces.add(new Interface(Short.toUnsignedInt(body.getShort(0)), unitsPerSecond, offset));
  }

  /** A power of ten, or with the top bit a power of two. */
  private static long unitsPerSecond(byte resolution) throws IOException {
    double units = Math.pow(resolution < 0 ? 2 : 10, resolution & 0x7f);
    if (units > 1e18) {
      throw CaptureInput.damaged("an interface has an impossible clock");
    }
    return (long) units;
  }

  private static Instant time(Interface source, ByteBuffer body) throws IOException {
    long units = (long) body.getInt(4) << 32 | Integer.toUnsignedLong(body.getInt(8));
    long seconds = Long.divideUnsigned(units, source.unitsPerSecond()) + source.offsetSeconds();
    if (seconds < 0 || seconds >= YEAR_10000) {
      throw CaptureInput.damaged("a block has an impossible time");
    }
    double rest = (double) Long.remainderUnsigned(units, source.unitsPerSecond());
    return Instant.ofEpochSecond(seconds, Math.round(rest * 1e9 / source.unitsPerSecond()));
  }
}
