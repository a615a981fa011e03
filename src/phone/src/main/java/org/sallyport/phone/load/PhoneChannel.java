package org.sallyport.phone.load;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaSet;
import org.sallyport.phone.io.Flow;

/** How one phone's messages reach the P-CSCF. */
interface PhoneChannel {
  /** From the phone's port to the P-CSCF's. */
  Flow flow();

  void send(byte[] message) throws IOException;

  /** If it cannot be sent, it is as if lost on the way: the peer's retransmission asks again. */
  default void sendOnce(String message) {
    try {
      send(message.getBytes(StandardCharsets.ISO_8859_1));
    } catch (IOException e) {
      System.getLogger(PhoneChannel.class.getName()).log(Level.DEBUG, "Cannot send", e);
    }
  }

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
