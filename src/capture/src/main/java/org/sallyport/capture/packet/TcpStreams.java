package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.bytes;
import static org.sallyport.capture.packet.Buffers.tail;
import static org.sallyport.capture.packet.Buffers.u8;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts each direction of a TCP connection in order, without its copies and retransmissions. */
final class TcpStreams {
  private static final int MAX_OCTETS = 32 * 1024 * 1024;
  private static final int MAX_EARLY_OCTETS = 256 * 1024;
  private static final int STREAM_OVERHEAD = 700;
  private static final int SEGMENT_OVERHEAD = 400;

  /** A segment further off than this belongs to a new connection, whose SYN was not captured. */
  private static final int MAX_JUMP = 4 * 1024 * 1024;

  private static final int SYN = 2;
  private static final int ACK = 16;

  private record Key(InetSocketAddress source, InetSocketAddress destination) {}

  /**
   * @param length as it was sent
   */
  private record Segment(ByteBuffer octets, int length, Hop hop) {}

  private final class Stream {
    final MessageStream messages = new MessageStream(listener, gaps);

    /** Segments beyond a gap, by their offset in the stream. */
    final NavigableMap<Long, Segment> early = new TreeMap<>();

    final int initial;
    long next;
    int earlyOctets;
    int counted;
    Hop latest;

    /** Whether the receiver has acknowledged what the capture lacks. */
    boolean missedByCapture;

    Stream(int initial, Hop hop) {
      this.initial = initial;
      latest = hop;
    }

    /** Sequence numbers wrap, and offsets do not. */
    long offset(int sequence) {
      int ahead = sequence - initial - (int) next;
      return next + ahead;
    }

    void add(long offset, Segment segment) {
      if (offset <= next) {
        deliver(offset, segment);
        drain(segment.hop());
      } else if (!early.containsKey(offset) || early.get(offset).length() < segment.length()) {
        ByteBuffer copy = ByteBuffer.wrap(bytes(segment.octets()));
        Segment shorter = early.put(offset, new Segment(copy, segment.length(), segment.hop()));
        earlyOctets +=
            copy.limit() + (shorter == null ? SEGMENT_OVERHEAD : -shorter.octets().limit());
      }
      while (earlyOctets > MAX_EARLY_OCTETS) {
        skipGap();
      }
    }

    void skipGap() {
      boolean wasSignalling = messages.isSignalling();
      messages.interrupt();
      next = early.firstKey();
      drain(null);
      if (wasSignalling || messages.isSignalling()) {
        gaps.count(Gaps.Kind.TCP_GAPS);
      }
    }

    /** The segment that fills a gap is the one with which the later ones arrive. */
    private void drain(@Nullable Hop filler) {
      while (!early.isEmpty() && early.firstKey() <= next) {
        Map.Entry<Long, Segment> first = early.pollFirstEntry();
        Segment held = first.getValue();
        earlyOctets -= SEGMENT_OVERHEAD + held.octets().limit();
        deliver(
            first.getKey(),
            filler == null ? held : new Segment(held.octets(), held.length(), filler));
      }
    }

    private void deliver(long offset, Segment segment) {
      long known = next - offset;
      if (known >= segment.length()) {
        return;
      }
      next = offset + segment.length();
      latest = segment.hop();
      missedByCapture = false;
      if (known < segment.octets().limit()) {
        messages.feed(tail(segment.octets(), (int) known), segment.hop());
      }
      if (segment.octets().limit() < segment.length()) {
        if (messages.isSignalling()) {
          gaps.count(Gaps.Kind.SNAPPED);
        }
        messages.interrupt();
      }
    }
  }

  /** The one that has been quiet longest is first. */
  private final Map<Key, Stream> streams = new LinkedHashMap<>(16, 0.75f, true);

  private final SignallingListener listener;
  private final Gaps gaps;
  private long size;

  TcpStreams(SignallingListener listener, Gaps gaps) {
    this.listener = listener;
    this.gaps = gaps;
  }

  void accept(IpPacket packet, Hop hop) {
    ByteBuffer tcp = packet.payload();
    int header = (u8(tcp, 12) >> 4) * 4;
    int flags = u8(tcp, 13);
    Segment segment = new Segment(tail(tcp, header), packet.length() - header, hop);
    if ((flags & ACK) != 0) {
      acknowledged(streams.get(new Key(hop.destination(), hop.source())), tcp.getInt(8));
    }
    boolean opens = (flags & SYN) != 0;
    if (!opens && segment.length() == 0) {
      return;
    }
    int sequence = tcp.getInt(4) + (opens ? 1 : 0);
    Key key = new Key(hop.source(), hop.destination());
    Stream stream = streams.get(key);
    if (stream == null
        || (opens && stream.initial != sequence)
        || Math.abs(stream.offset(sequence) - stream.next) > MAX_JUMP) {
      close(key);
      stream = new Stream(sequence, hop);
      streams.put(key, stream);
    }
    stream.add(stream.offset(sequence), segment);
    recount(stream);
    while (size > MAX_OCTETS) {
      Map.Entry<Key, Stream> quietest = streams.entrySet().iterator().next();
      if (quietest.getValue().messages.size() > 0) {
        gaps.count(Gaps.Kind.OVERFLOW);
      }
      close(quietest.getKey());
    }
  }

  void finish(Instant end) {
    for (Map.Entry<Key, Stream> entry : List.copyOf(streams.entrySet())) {
      if (entry.getValue().latest.stamp().until(end).compareTo(Dissector.COPY) >= 0) {
        close(entry.getKey());
      }
    }
  }

  /** What the receiver has, and the capture has not, will not be sent again. */
  private void acknowledged(@Nullable Stream stream, int acknowledgement) {
    if (stream != null) {
      long offset = stream.offset(acknowledgement);
      while (!stream.early.isEmpty() && stream.early.firstKey() <= offset) {
        stream.skipGap();
      }
      // A FIN takes one number.
      stream.missedByCapture |= offset > stream.next + 1;
      recount(stream);
    }
  }

  private void recount(Stream stream) {
    int now = STREAM_OVERHEAD + stream.earlyOctets + stream.messages.size();
    size += now - stream.counted;
    stream.counted = now;
  }

  private void close(Key key) {
    Stream stream = streams.remove(key);
    if (stream == null) {
      return;
    }
    size -= stream.counted;
    if (stream.missedByCapture && stream.messages.isSignalling()) {
      gaps.count(Gaps.Kind.TCP_GAPS);
    } else if (!stream.early.isEmpty() || stream.messages.isMidSip()) {
      listener.lost(
          new Loss(
              stream.latest.stamp(), key.source(), key.destination(), Loss.SEGMENT_MISSING, true));
    }
    while (!stream.early.isEmpty()) {
      stream.skipGap();
    }
  }
}
