package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.bytes;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.history.BoundedMap;

/** Puts IP fragments together (RFC 791 3.2, RFC 8200 4.5), apart for each point of capture. */
final class Reassembly {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final int MAX_OCTETS = 16 * 1024 * 1024;
  private static final int MAX_LENGTH = 65_535;
  private static final int OVERHEAD = 400;

  /** What has come of a packet. Its first fragment, if that has, or else the earliest. */
  record Incomplete(IpPacket packet, Encapsulation outer) {}

  private record Ends(InetAddress source, InetAddress destination) {}

  private record Key(Ends ends, int protocol, int identification, int point) {}

  private static final class Datagram {
    final NavigableMap<Integer, IpPacket> pieces = new TreeMap<>();
    final Encapsulation outer;
    int length = -1;
    int covered;
    int size;

    Datagram(Encapsulation outer) {
      this.outer = outer;
    }

    Incomplete incomplete() {
      return new Incomplete(pieces.firstEntry().getValue(), outer);
    }
  }

  private final Map<Key, Datagram> pending = new LinkedHashMap<>();
  private final BoundedMap<Key, Stamp> completed = new BoundedMap<>(4096);
  private final BoundedMap<Ends, Key> latest = new BoundedMap<>(4096);
  private final Gaps gaps;
  private final Consumer<Incomplete> expired;
  private long size;

  Reassembly(Gaps gaps, Consumer<Incomplete> expired) {
    this.gaps = gaps;
    this.expired = expired;
  }

  /** The whole packet, if this fragment completes it. */
  @Nullable IpPacket add(IpPacket packet, IpPacket.Fragment fragment, Encapsulation outer) {
    Ends ends = new Ends(packet.source(), packet.destination());
    Key key = new Key(ends, packet.protocol(), fragment.identification(), outer.point());
    // A bridge shows each fragment twice, so a copy of the last comes when the packet is whole.
    if (fragment.offset() + packet.length() > MAX_LENGTH
        || completed
            .get(key)
            .filter(done -> done.isWithin(Dissector.COPY, outer.stamp()))
            .isPresent()) {
      return null;
    }
    if (fragment.offset() == 0) {
      latest.put(ends, key);
    } else {
      gaps.sawLaterFragment();
    }
    Datagram datagram = pending.computeIfAbsent(key, unused -> new Datagram(outer));
    keep(datagram, packet, fragment);
    if (datagram.length >= 0 && datagram.covered >= datagram.length) {
      remove(key);
      completed.put(key, outer.stamp());
      return whole(packet, datagram);
    }
    while (size > MAX_OCTETS) {
      remove(pending.keySet().iterator().next());
      gaps.count(Gaps.Kind.OVERFLOW);
    }
    return null;
  }

  /** Takes out the latest incomplete packet between two addresses, if its first fragment fits. */
  Optional<Incomplete> take(InetAddress source, InetAddress destination, Predicate<IpPacket> fits) {
    return latest
        .get(new Ends(source, destination))
        .filter(
            key -> pending.containsKey(key) && fits.test(pending.get(key).incomplete().packet()))
        .map(key -> remove(key).incomplete());
  }

  void expire(Instant now) {
    expire(now, TIMEOUT);
  }

  /** What began just before the end of the capture may have been completed after it. */
  void finish(Instant end) {
    expire(end, Dissector.COPY);
  }

  private void expire(Instant now, Duration age) {
    while (!pending.isEmpty()) {
      Map.Entry<Key, Datagram> oldest = pending.entrySet().iterator().next();
      if (oldest.getValue().outer.stamp().until(now).compareTo(age) < 0) {
        return;
      }
      expired.accept(remove(oldest.getKey()).incomplete());
    }
  }

  private void keep(Datagram datagram, IpPacket packet, IpPacket.Fragment fragment) {
    if (!fragment.more()) {
      datagram.length = fragment.offset() + packet.length();
    }
    if (!datagram.pieces.containsKey(fragment.offset())) {
      // A copy, so that the rest of the frame is not kept with it.
      ByteBuffer octets = ByteBuffer.wrap(bytes(packet.payload()));
      datagram.pieces.put(
          fragment.offset(),
          new IpPacket(
              packet.source(),
              packet.destination(),
              packet.protocol(),
              octets,
              packet.length(),
              fragment));
      datagram.size += OVERHEAD + octets.limit();
      size += OVERHEAD + octets.limit();
    }
    if (fragment.offset() <= datagram.covered) {
      for (var piece : datagram.pieces.tailMap(fragment.offset(), true).entrySet()) {
        if (piece.getKey() > datagram.covered) {
          break;
        }
        datagram.covered = Math.max(datagram.covered, piece.getKey() + piece.getValue().length());
      }
    }
  }

  private Datagram remove(Key key) {
    Datagram datagram = Objects.requireNonNull(pending.remove(key));
    size -= datagram.size;
    return datagram;
  }

  /** It is cut where the first of its fragments is. */
  private static IpPacket whole(IpPacket last, Datagram datagram) {
    ByteBuffer octets = ByteBuffer.allocate(datagram.covered);
    int captured = 0;
    for (var piece : datagram.pieces.entrySet()) {
      ByteBuffer part = piece.getValue().payload();
      if (piece.getKey() <= captured) {
        octets.put(piece.getKey(), part, 0, part.limit());
        captured = Math.max(captured, piece.getKey() + part.limit());
      }
    }
    return new IpPacket(
        last.source(),
        last.destination(),
        last.protocol(),
        octets.slice(0, Math.min(captured, datagram.length)),
        datagram.length,
        null);
  }
}
