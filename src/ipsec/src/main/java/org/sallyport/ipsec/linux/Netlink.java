package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * A netlink connection to one subsystem of the kernel. Every request waits for its acknowledgement.
 */
public interface Netlink extends AutoCloseable {
  /**
   * @param replies gets the payload of each reply, which is valid only during that call
   * @throws Errno if the kernel refuses
   */
  void exchange(NetlinkRequest request, Consumer<ByteBuffer> replies) throws IOException;

  default void execute(NetlinkRequest request) throws IOException {
    exchange(request, reply -> {});
  }

  /** Returns false if the kernel has no such object. */
  default boolean executeIfPresent(NetlinkRequest request, Consumer<ByteBuffer> replies)
      throws IOException {
    try {
      exchange(request, replies);
      return true;
    } catch (Errno e) {
      if (Errno.is(e, Errno.ENOENT, Errno.ESRCH)) {
        return false;
      }
      throw e;
    }
  }

  default boolean executeIfPresent(NetlinkRequest request) throws IOException {
    return executeIfPresent(request, reply -> {});
  }

  @Override
  void close();
}
