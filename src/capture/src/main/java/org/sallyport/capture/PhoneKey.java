package org.sallyport.capture;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.UUID;
import org.sallyport.core.esp.Side;
import org.sallyport.core.secagree.Spi;

/** Something in a packet by which its phone is found. */
sealed interface PhoneKey {
  /** An IMPI, or a public identity without its scheme. */
  record Name(String value) implements PhoneKey {}

  /** An IPv4 address, or the /64 prefix of an IPv6 address, which Rx names a phone by. */
  record Network(long bits, boolean isV6) implements PhoneKey {
    static Network of(byte[] octets) {
      ByteBuffer bits = ByteBuffer.wrap(Arrays.copyOf(octets, Long.BYTES));
      return new Network(bits.getLong(), octets.length > Integer.BYTES);
    }
  }

  record Address(InetAddress value) implements PhoneKey {}

  record Endpoint(InetSocketAddress value) implements PhoneKey {}

  /** The Call-ID of its REGISTERs, as a hash, since one may be very long. */
  record Registration(UUID callId) implements PhoneKey {
    static Registration of(String callId) {
      return new Registration(digest(callId));
    }
  }

  /** The Call-ID of a call that it has made. */
  record Caller(UUID callId) implements PhoneKey {}

  /** The Session-Id of Cx or Rx. */
  record Session(UUID id) implements PhoneKey {}

  record InboundSpi(InetAddress phone, Side receiver, Spi spi) implements PhoneKey {}

  static UUID digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(StandardCharsets.UTF_8));
  }
}
