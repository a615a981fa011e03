package org.sallyport.phone.load;

import java.io.IOException;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaSet;
import org.sallyport.phone.io.Flow;

/** How one phone's messages reach the P-CSCF. */
interface PhoneChannel {
  /** From the phone's port to the P-CSCF's. */
  Flow flow();

  void send(byte[] message) throws IOException;

  /** The SAs that it uses. */
  default @Nullable SaSet set() {
    return null;
  }

  /** What Via and Contact name. */
  default String reachableAt() {
    SaSet set = set();
    InetSocketAddress local = flow().local();
    int port = set == null ? local.getPort() : set.ue().portS().number();
    return local.getAddress().getHostAddress() + ":" + port;
  }

  /** The message in an ESP packet, if it is sound and came on this channel. */
  default @Nullable UnparsedMessage open(byte[] esp) {
    return null;
  }

  default boolean isOpen() {
    return true;
  }

  default void close() {}
}
