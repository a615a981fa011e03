package org.sallyport.sip.transport;

import java.nio.ByteBuffer;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.MessageLimits;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;

/**
 * Cuts a TCP stream into messages by their Content-Length (RFC 3261 18.3). Each octet is looked at
 * a fixed number of times, however small the pieces that it comes in.
 */
public final class StreamFramer {
  private static final byte[] NOTHING = new byte[0];
  private static final int PING_LENGTH = 4;

  /** A body up to this is skipped, so that its request can be answered on the same connection. */
  private static final int MAX_SKIPPED = 1024 * 1024;

  private byte[] held = NOTHING;
  private int length;
  private int lineEnds;

  /** How much of the next message is known to hold no end of a head. */
  private int searched;

  /** The next message's size, once its head has been read. */
  private int awaited;

  private int toSkip;

  static Refusal notSip(ParseException cause) {
    return new Refusal(
        SipReason.MALFORMED_MESSAGE, "The message is not SIP: " + cause.getMessage() + ".");
  }

  /**
   * The messages that these octets complete. One that is too large comes without its body. After a
   * refusal the stream is of no more use.
   */
  public List<SipMessage> feed(ByteBuffer octets) throws Refusal {
    append(octets);
    List<SipMessage> messages = new ArrayList<>(1);
    int at = 0;
    try {
      for (int next = advance(at, messages); next > at; next = advance(at, messages)) {
        at = next;
      }
    } catch (ParseException e) {
      throw notSip(e);
    }
    if (at > 0) {
      held = at == length ? NOTHING : Arrays.copyOfRange(held, at, length);
      length -= at;
    }
    return messages;
  }

  public boolean isMidMessage() {
    return length > 0 || toSkip > 0;
  }

  int heldOctets() {
    return held.length;
  }

  /** Whether a keep-alive, CRLF CRLF, has come since the last call. */
  public boolean takePing() {
    boolean ping = lineEnds >= PING_LENGTH;
    lineEnds %= PING_LENGTH;
    return ping;
  }

  private void append(ByteBuffer octets) {
    int more = octets.remaining();
    if (length + more > held.length) {
      held = Arrays.copyOf(held, Math.max(length + more, 2 * length));
    }
    octets.get(held, length, more);
    length += more;
  }

  /** Takes what is whole from {@code at} on, and returns where that ends. */
  private int advance(int at, List<SipMessage> messages) throws ParseException, Refusal {
    if (toSkip > 0) {
      int skipped = Math.min(toSkip, length - at);
      toSkip -= skipped;
      return at + skipped;
    }
    int start = SipMessageParser.skipLineEnds(held, at, length);
    lineEnds = start < length ? 0 : lineEnds + start - at;
    return start > at || length - at < awaited ? start : message(at, messages);
  }

  private int message(int at, List<SipMessage> messages) throws ParseException, Refusal {
    int bodyStart = SipMessageParser.endOfHead(held, at + searched, length);
    if ((bodyStart < 0 ? length : bodyStart) - at > MessageLimits.MAX_SIZE) {
      throw MessageLimits.tooLarge();
    }
    if (bodyStart < 0) {
      searched = Math.max(0, length - at - 2);
      return at;
    }
    SipMessage head = SipMessageParser.head(held, at, bodyStart);
    int bodyLength = SipMessageParser.contentLength(head).orElse(0);
    int size = bodyStart - at + bodyLength;
    if (bodyLength > MAX_SKIPPED) {
      throw MessageLimits.tooLarge();
    }
    if (size <= MessageLimits.MAX_SIZE && at + size > length) {
      awaited = size;
      return at;
    }
    searched = 0;
    awaited = 0;
    if (size > MessageLimits.MAX_SIZE) {
      messages.add(head.withBody(NOTHING, size));
      toSkip = bodyLength;
      return bodyStart;
    }
    messages.add(head.withBody(Arrays.copyOfRange(held, bodyStart, at + size), size));
    return at + size;
  }
}
