package org.sallyport.ipsec.userspace;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.secagree.Spi;
import org.sallyport.ipsec.EspDrops;
import org.sallyport.ipsec.esp.EspCodec;
import org.sallyport.ipsec.esp.EspCodec.Payload;
import org.sallyport.ipsec.esp.SaState;
import org.sallyport.ipsec.nat.TunnelEnds;
import org.sallyport.ipsec.table.InstalledSas;

/** What happens to a packet on its SA, in either direction. One thread at a time may use it. */
final class EspProcessor {
  private static final int DUMMY = 59;

  /** The source port of ESP that is not inside UDP. */
  private static final int BARE = -1;

  /** An ESP packet, and the tunnel that it must take, if any. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Sealed(byte[] esp, @Nullable TunnelEnds tunnel) {}

  private final InstalledSas<InstalledSa> table;
  private final EspCodec codec = new EspCodec(new SecureRandom());

  private final AtomicLong unknown = new AtomicLong();
  private final AtomicLong failed = new AtomicLong();
  private final AtomicLong replayed = new AtomicLong();

  EspProcessor(InstalledSas<InstalledSa> table) {
    this.table = table;
  }

  /** Any thread may ask. */
  EspDrops drops() {
    return new EspDrops(unknown.get(), failed.get(), replayed.get());
  }

  /** Empty if no SA carries the packet. */
  Optional<Sealed> protect(ClearPacket packet) throws IOException {
    InstalledSa sa = table.carrying(packet.flow());
    if (sa == null) {
      return Optional.empty();
    }
    TunnelEnds tunnel = sa.tunnel();
    if (tunnel != null && tunnel.remotePort().isEmpty()) {
      return Optional.empty();
    }
    long sequence = sa.state().nextSequence();
    if (sequence == SaState.EXHAUSTED) {
      throw new IOException(
          "the SA "
              + sa.id()
              + " has used all its sequence numbers; the phone must authenticate again");
    }
    if (packet.isTcp()) {
      sa.state().noteTcpSent();
    }
    sa.state().countPacket();
    Payload payload = tunnel == null ? packet.payload() : packet.wrap();
    return Optional.of(
        new Sealed(
            codec.seal(sa.keys(), sa.id().spi(), sequence, sa.nonceBase() + sequence, payload),
            tunnel));
  }

  Optional<ClearPacket> admit(InetAddress source, InetAddress destination, ByteBuffer esp) {
    return admit(source, BARE, destination, esp);
  }

  /** For ESP that came inside UDP. */
  Optional<ClearPacket> admit(InetSocketAddress source, InetAddress destination, ByteBuffer esp) {
    return admit(source.getAddress(), source.getPort(), destination, esp);
  }

  /** The steps of RFC 4303 3.4, then the SA's selector (RFC 4301 5.2). Empty if any fails. */
  private Optional<ClearPacket> admit(
      InetAddress source, int port, InetAddress destination, ByteBuffer esp) {
    int spi = esp.remaining() < EspCodec.HEADER ? 0 : esp.getInt(esp.position());
    InstalledSa sa = spi == 0 ? null : table.find(new SaId(destination, Spi.ofBits(spi)));
    // An SA is known only in its own mode, which also leaves its state to one thread.
    if (sa == null || !sa.isInbound() || (sa.tunnel() == null) != (port == BARE)) {
      unknown.incrementAndGet();
      return Optional.empty();
    }
    long sequence = Integer.toUnsignedLong(esp.getInt(esp.position() + Integer.BYTES));
    if (!sa.state().isFresh(sequence)) {
      sa.state().countReplay();
      replayed.incrementAndGet();
      return Optional.empty();
    }
    byte[] octets = new byte[esp.remaining()];
    esp.get(octets);
    // The ICV does not cover the source, so a copy from elsewhere must not spend the number.
    Optional<Payload> payload =
        sa.flows().get(0).source().equals(source)
            ? codec.open(sa.keys(), octets)
            : Optional.empty();
    TunnelEnds tunnel = sa.tunnel();
    if (payload.isPresent()) {
      sa.state().accept(sequence);
      if (tunnel != null) {
        tunnel.learn(new InetSocketAddress(source, port));
      }
    }
    Optional<ClearPacket> packet =
        payload
            .flatMap(
                clear ->
                    tunnel == null
                        ? ClearPacket.of(source, destination, clear)
                        : ClearPacket.unwrap(clear))
            .filter(clear -> sa.flows().contains(clear.flow()));
    if (packet.isPresent()) {
      sa.state().countPacket();
    } else if (payload.isEmpty() || payload.get().protocol() != DUMMY) {
      sa.state().countFailure();
      failed.incrementAndGet();
    }
    return packet;
  }
}
