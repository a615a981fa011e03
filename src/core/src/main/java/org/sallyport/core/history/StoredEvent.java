package org.sallyport.core.history;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An event as the history holds it: one small object, and the rest in a {@link BlockStore}. */
final class StoredEvent {
  /** This object, its place in a queue, and the unused part of its last block. */
  private static final int OVERHEAD = 56 + BlockStore.BLOCK;

  private static final int TIME = Long.BYTES + Integer.BYTES;
  private static final byte[] NOTHING = new byte[0];

  final long number;
  private final Event.Kind kind;
  private final int first;

  /** Of the time and the texts, which come first. */
  private final int rungLength;

  private final int length;

  /** Null without a packet. */
  private final @Nullable String protocol;

  private final UnaryOperator<byte[]> mask;
  private final boolean stream;

  StoredEvent(long number, Event event, BlockStore store) {
    this.number = number;
    kind = event.kind();
    Packet packet = event.packet().orElse(null);
    protocol = packet == null ? null : packet.protocol;
    mask = packet == null ? UnaryOperator.identity() : packet.mask;
    stream = packet != null && packet.stream;

    byte[] text = event.text().getBytes(StandardCharsets.UTF_8);
    byte[] detail = event.detail().getBytes(StandardCharsets.UTF_8);
    byte[] from = packet == null ? NOTHING : packet.from.getAddress().getAddress();
    byte[] to = packet == null ? NOTHING : packet.to.getAddress().getAddress();
    rungLength = TIME + 2 * Integer.BYTES + text.length + detail.length;
    int ends = packet == null ? 0 : 2 * (Integer.BYTES + Character.BYTES) + from.length + to.length;
    ByteBuffer head = ByteBuffer.allocate(rungLength + ends);
    Instant at = event.at();
    head.putLong(at.getEpochSecond()).putInt(at.getNano());
    head.putInt(text.length).put(text).putInt(detail.length).put(detail);
    if (packet != null) {
      head.putInt(from.length).put(from).putChar((char) packet.from.getPort());
      head.putInt(to.length).put(to).putChar((char) packet.to.getPort());
    }
    byte[] message = packet == null ? NOTHING : packet.unmasked;
    length = head.capacity() + message.length;
    first = store.put(head.array(), message);
  }

  /** The memory that it takes, at most. */
  int size() {
    return OVERHEAD + length;
  }

  Event read(BlockStore store, boolean withPacket) {
    ByteBuffer in = ByteBuffer.wrap(store.get(first, withPacket ? length : rungLength));
    Instant at = Instant.ofEpochSecond(in.getLong(), in.getInt());
    String text = new String(octets(in, in.getInt()), StandardCharsets.UTF_8);
    String detail = new String(octets(in, in.getInt()), StandardCharsets.UTF_8);
    Optional<Packet> packet =
        withPacket && protocol != null
            ? Optional.of(
                new Packet(protocol, stream, end(in), end(in), octets(in, in.remaining()), mask))
            : Optional.empty();
    return new Event(at, kind, text, detail, packet);
  }

  /** It must not be read afterwards. */
  void removeFrom(BlockStore store) {
    store.remove(first);
  }

  private static InetSocketAddress end(ByteBuffer in) {
    try {
      return new InetSocketAddress(InetAddress.getByAddress(octets(in, in.getInt())), in.getChar());
    } catch (UnknownHostException e) {
      throw new IllegalStateException("an address that we wrote cannot be read", e);
    }
  }

  private static byte[] octets(ByteBuffer in, int count) {
    byte[] octets = new byte[count];
    in.get(octets);
    return octets;
  }
}
