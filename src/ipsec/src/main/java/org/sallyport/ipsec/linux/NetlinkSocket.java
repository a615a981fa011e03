package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Netlink to the running kernel, one request at a time. */
public final class NetlinkSocket implements Netlink {
  public static final int ROUTE = 0;
  public static final int XFRM = 6;
  public static final int NETFILTER = 12;

  static final int AF_NETLINK = 16;

  private static final int SOCKADDR_NL = 12;
  private static final int SO_RCVTIMEO = 20;
  private static final int SOL_NETLINK = 270;
  private static final int CAP_ACK = 10;
  private static final int EXT_ACK = 11;
  private static final int TIMEOUT_SECONDS = 30;

  /** The kernel never makes a datagram of a dump larger than this. */
  private static final int DATAGRAM_BYTES = 32 << 10;

  private static final byte[] ZEROS = new byte[DATAGRAM_BYTES];

  private final Descriptor socket;
  private final ByteBuffer buffer = Libc.struct(DATAGRAM_BYTES);
  private int sequence;

  public NetlinkSocket(int protocol) throws Errno {
    socket = Descriptor.socket(AF_NETLINK, Descriptor.SOCK_RAW, protocol, "a netlink socket");
    // These only improve errors, so a kernel without them will do.
    socket.trySet(SOL_NETLINK, CAP_ACK, 1);
    socket.trySet(SOL_NETLINK, EXT_ACK, 1);
    socket.trySet(
        Descriptor.SOL_SOCKET, SO_RCVTIMEO, Descriptor.value(16).putLong(TIMEOUT_SECONDS).array());
  }

  /**
   * The number by which the kernel knows this socket, and names it in the events that it causes.
   */
  public synchronized int portId() throws Errno {
    byte[] address = Descriptor.value(SOCKADDR_NL).putShort((short) AF_NETLINK).array();
    // A socket that has sent nothing is not bound yet. On any other, this fails and does no harm.
    Libc.bind(socket.fd(), address, address.length);
    if (Libc.getsockname(socket.fd(), address, new int[] {address.length}) < 0) {
      throw Errno.last("name a netlink socket");
    }
    return Descriptor.value(SOCKADDR_NL).put(address).getInt(4);
  }

  /** A socket that subscribes to these groups of the kernel's events, and never blocks. */
  static Descriptor subscribe(int protocol, String action, int... groups) throws Errno {
    Descriptor events =
        Descriptor.socket(
            AF_NETLINK, Descriptor.SOCK_RAW | Descriptor.NONBLOCK, protocol, "a netlink socket");
    byte[] address =
        Descriptor.value(SOCKADDR_NL)
            .putShort(0, (short) AF_NETLINK)
            .putInt(8, IntStream.of(groups).map(group -> 1 << (group - 1)).sum())
            .array();
    if (Libc.bind(events.fd(), address, address.length) < 0) {
      Errno failure = Errno.last(action);
      events.close();
      throw failure;
    }
    return events;
  }

  @Override
  public synchronized void exchange(NetlinkRequest request, Consumer<ByteBuffer> replies)
      throws IOException {
    request.moveTo(buffer.clear(), ++sequence);
    int used = buffer.position();
    try {
      socket.write(buffer.flip());
      do {
        if (socket.read(buffer) == Descriptor.NOTHING) {
          throw new IOException("the kernel did not answer when asked to " + request.action());
        }
        used = Math.max(used, buffer.limit());
      } while (!NetlinkReplies.read(buffer, sequence, request.action(), replies));
    } finally {
      buffer.clear().put(ZEROS, 0, used);
    }
  }

  @Override
  public synchronized void close() {
    socket.close();
  }
}
