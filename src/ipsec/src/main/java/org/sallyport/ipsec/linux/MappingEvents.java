package org.sallyport.ipsec.linux;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.secagree.Spi;

/**
 * Receives reports of ESP in UDP that came from another port than its SA names. The kernel reports
 * a packet only after its replay and integrity checks. One thread at a time may read.
 */
public final class MappingEvents implements AutoCloseable {
  private static final int XFRMNLGRP_MAPPING = 8;
  private static final int XFRM_MSG_MAPPING = 38;
  private static final int MAPPING_BYTES = 64;

  /** An authentic packet of that SA came from there. */
  public record Mapping(SaId sa, InetSocketAddress source) {}

  private final ByteBuffer buffer = Libc.struct(4096);
  private final Descriptor socket;

  public MappingEvents() throws Errno {
    socket = NetlinkSocket.subscribe(NetlinkSocket.XFRM, "report NAT ports", XFRMNLGRP_MAPPING);
  }

  public Descriptor descriptor() {
    return socket;
  }

  /** Empty if none waits. One that was lost comes again with its SA's next packet. */
  public Optional<Mapping> next() {
    while (true) {
      try {
        if (socket.read(buffer) == Descriptor.NOTHING) {
          return Optional.empty();
        }
      } catch (Errno e) {
        if (Errno.is(e, Errno.ENOBUFS)) {
          continue;
        }
        return Optional.empty();
      }
      if (buffer.limit() >= NetlinkRequest.HEADER + MAPPING_BYTES
          && buffer.getChar(4) == XFRM_MSG_MAPPING) {
        return Optional.of(read(buffer.slice(NetlinkRequest.HEADER, MAPPING_BYTES)));
      }
    }
  }

  /** From a struct xfrm_user_mapping, as a big-endian buffer. */
  private static Mapping read(ByteBuffer struct) {
    Family family = Family.numbered(struct.duplicate().order(ByteOrder.nativeOrder()).getShort(20));
    return new Mapping(
        new SaId(family.addressAt(struct, 0), Spi.ofBits(struct.getInt(16))),
        new InetSocketAddress(family.addressAt(struct, 44), struct.getChar(62)));
  }

  @Override
  public void close() {
    socket.close();
  }
}
