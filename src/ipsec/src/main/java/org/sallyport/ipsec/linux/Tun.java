package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** A TUN device that lasts as long as its descriptor, so its name also serves as a lock. */
public record Tun(String name, int index, Descriptor descriptor) implements AutoCloseable {
  public static final String DEVICE = "/dev/net/tun";

  private static final long TUNSETIFF = 0x400454CAL;
  private static final long SIOCGIFINDEX = 0x8933;
  private static final short TUN_EXCLUSIVE_NO_PI = (short) 0x9001;
  private static final int IFREQ_SIZE = 40;
  private static final int IFREQ_VALUE = 16;

  /** Empty if a device has that name already. For {@code %d}, the kernel picks a free number. */
  public static Optional<Tun> create(String name) throws IOException {
    ByteBuffer request = request(name);
    Descriptor device = Descriptor.device(DEVICE);
    if (device
        .claimedUnless(
            Libc.ioctl(device.fd(), TUNSETIFF, request), Errno.EBUSY, "create a TUN device")
        .isEmpty()) {
      return Optional.empty();
    }
    try {
      return Optional.of(new Tun(name, indexOf(request, name), device));
    } catch (IOException e) {
      device.close();
      throw e;
    }
  }

  /** Makes the device again on the same descriptor, after somebody has deleted it. */
  public Tun recreate() throws IOException {
    ByteBuffer request = request(name);
    if (Libc.ioctl(descriptor.fd(), TUNSETIFF, request) < 0) {
      throw Errno.last("create the device " + name + " again");
    }
    return new Tun(name, indexOf(request, name), descriptor);
  }

  private static ByteBuffer request(String name) {
    return Libc.struct(IFREQ_SIZE)
        .put(0, name.getBytes(StandardCharsets.US_ASCII))
        .putShort(IFREQ_VALUE, TUN_EXCLUSIVE_NO_PI);
  }

  private static int indexOf(ByteBuffer request, String name) throws Errno {
    try (Descriptor socket =
        Descriptor.socket(
            NetlinkSocket.AF_NETLINK,
            Descriptor.SOCK_RAW,
            NetlinkSocket.ROUTE,
            "a netlink socket")) {
      if (Libc.ioctl(socket.fd(), SIOCGIFINDEX, request) < 0) {
        throw Errno.last("find the device " + name);
      }
      return request.getInt(IFREQ_VALUE);
    }
  }

  @Override
  public void close() {
    descriptor.close();
  }
}
