package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.bytes;
import static org.sallyport.capture.packet.Buffers.joined;
import static org.sallyport.capture.packet.Buffers.u16;

import java.nio.ByteBuffer;
import org.sallyport.core.history.BoundedMap;

/** Reads the DATA chunks of SCTP (RFC 9260 3.3.1), on which Diameter often runs. */
final class SctpChunks {
  private static final int COMMON_HEADER = 12;
  private static final int DATA = 0;
  private static final int DATA_HEADER = 16;
  private static final int BEGINNING = 2;
  private static final int ENDING = 1;
  private static final int MAX_MESSAGE = 64 * 1024;

  private record Chunk(int verificationTag, int tsn) {}

  private final BoundedMap<Chunk, Boolean> seen = new BoundedMap<>(16_384);

  /** The first parts of messages, by the chunk that will continue each. */
  private final BoundedMap<Chunk, ByteBuffer> begun = new BoundedMap<>(128);

  private final SignallingListener listener;
  private final Gaps gaps;

  SctpChunks(SignallingListener listener, Gaps gaps) {
    this.listener = listener;
    this.gaps = gaps;
  }

  void accept(ByteBuffer sctp, Hop hop) {
    int at = COMMON_HEADER;
    while (at + 4 <= sctp.limit() && u16(sctp, at + 2) >= 4) {
      int length = u16(sctp, at + 2);
      if (sctp.get(at) == DATA) {
        Chunk chunk = new Chunk(sctp.getInt(4), sctp.getInt(at + 4));
        data(chunk, sctp.get(at + 1), sctp.slice(at + DATA_HEADER, length - DATA_HEADER), hop);
      }
      at += (length + 3) / 4 * 4;
    }
  }

  private void data(Chunk chunk, int flags, ByteBuffer part, Hop hop) {
    if (seen.get(chunk).isPresent()) {
      return;
    }
    seen.put(chunk, true);
    ByteBuffer message =
        (flags & BEGINNING) != 0
            ? part
            : begun.remove(chunk).map(before -> joined(before, part)).orElse(null);
    if (message == null) {
      return;
    }
    if ((flags & ENDING) != 0) {
      new MessageStream(listener, gaps).feed(message, hop);
    } else if (message.limit() > MAX_MESSAGE) {
      gaps.count(Gaps.Kind.OVERFLOW);
    } else {
      begun.put(
          new Chunk(chunk.verificationTag(), chunk.tsn() + 1), ByteBuffer.wrap(bytes(message)));
    }
  }
}
