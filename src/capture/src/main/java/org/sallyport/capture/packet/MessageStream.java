package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.bytes;
import static org.sallyport.capture.packet.Buffers.joined;
import static org.sallyport.capture.packet.Buffers.tail;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transport.StreamFramer;

/** Cuts octets that are in order into SIP or Diameter messages. It can begin in mid-stream. */
final class MessageStream {
  private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

  private final SignallingListener listener;
  private final Gaps gaps;
  private @Nullable StreamFramer sip;

  /** The Diameter message that is being filled. */
  private @Nullable ByteBuffer diameter;

  /** The start of a message, too short to tell of which kind. */
  private ByteBuffer start = NOTHING;

  private int sipOctets;
  private boolean signalling;

  MessageStream(SignallingListener listener, Gaps gaps) {
    this.listener = listener;
    this.gaps = gaps;
  }

  /** Whether it has ever held SIP or Diameter. */
  boolean isSignalling() {
    return signalling;
  }

  boolean isMidSip() {
    return sip != null;
  }

  /** Roughly the heap that it takes. */
  int size() {
    return 2 * sipOctets + (diameter == null ? 0 : diameter.capacity());
  }

  /** Octets are missing here, so the message that was begun is lost. */
  void interrupt() {
    sip = null;
    sipOctets = 0;
    diameter = null;
    start = NOTHING;
  }

  void feed(ByteBuffer octets, Hop hop) {
    ByteBuffer rest = octets;
    while (rest.limit() > 0) {
      if (sip != null) {
        feedSip(sip, rest, hop);
        return;
      }
      rest = diameter == null ? recognise(rest) : fill(diameter, rest, hop);
    }
  }

  /** Returns what is to be read as that kind. */
  private ByteBuffer recognise(ByteBuffer octets) {
    ByteBuffer all = start.limit() == 0 ? octets : joined(start, octets);
    start = NOTHING;
    if (begins(all)) {
      return all;
    }
    if (all.limit() > octets.limit() && begins(octets)) {
      return octets;
    }
    boolean isKeepAlive = all.limit() <= 4 && Protocols.text(all).isBlank();
    if (all.limit() < Protocols.TELLING && !isKeepAlive) {
      start = ByteBuffer.wrap(bytes(all));
    }
    return NOTHING;
  }

  private boolean begins(ByteBuffer octets) {
    if (Protocols.isSip(octets)) {
      sip = new StreamFramer();
    } else if (Protocols.isDiameter(octets)) {
      diameter = ByteBuffer.allocate(Protocols.diameterLength(octets));
    } else {
      return false;
    }
    signalling = true;
    return true;
  }

  private void feedSip(StreamFramer framer, ByteBuffer octets, Hop hop) {
    try {
      List<SipMessage> messages = framer.feed(octets.duplicate());
      sipOctets = octets.limit() + (messages.isEmpty() ? sipOctets : 0);
      if (!framer.isMidMessage()) {
        interrupt();
      }
      messages.forEach(message -> listener.sip(message, hop, true));
    } catch (Refusal notSip) {
      gaps.count(Gaps.Kind.MALFORMED);
      interrupt();
    }
  }

  private ByteBuffer fill(ByteBuffer message, ByteBuffer octets, Hop hop) {
    int taken = Math.min(message.remaining(), octets.limit());
    message.put(octets.slice(0, taken));
    if (!message.hasRemaining()) {
      diameter = null;
      listener.diameter(bytes(message), hop.stamp());
    }
    return tail(octets, taken);
  }
}
