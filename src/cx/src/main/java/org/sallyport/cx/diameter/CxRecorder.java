package org.sallyport.cx.diameter;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.History;
import org.sallyport.core.history.Packet;
import org.sallyport.cx.Sar;
import org.sallyport.diameter.MessageObserver;

/** Files each Cx message under the user that its request names, with its keys overwritten. */
final class CxRecorder implements MessageObserver {
  private static final int HEADER = 20;
  private static final int VENDOR_FLAG = 0x80;
  private static final int MAX_DEPTH = 4;
  private static final int MAX_PENDING = 8192;
  private static final int USER_NAME = 1;
  private static final int RESULT_CODE = 268;
  private static final int EXPERIMENTAL_RESULT_CODE = 298;

  /** SIP-Authorization: XRES in an answer, but RAND and AUTS in a request. */
  private static final int XRES = 610;

  private static final Map<Integer, String> NAMES =
      Map.of(300, "UA", 301, "SA", 303, "MA", 304, "RT", 305, "PP");
  private static final int ASSIGNMENT_TYPE = 614;

  /** In the order of their values. */
  private static final List<Sar.Type> TYPES = List.of(Sar.Type.values());

  private final History history;

  /** By the two identifiers that an answer repeats. */
  private final BoundedMap<Long, String> pending = new BoundedMap<>(MAX_PENDING);

  CxRecorder(History history) {
    this.history = history;
  }

  @Override
  public void observe(byte[] message, InetSocketAddress from, InetSocketAddress to) {
    Masked copy = new Masked(message.clone());
    String name = NAMES.get(copy.octets.getInt(4) & 0xffffff);
    // What cannot be walked to its end might hide a key, and is not kept.
    if (name == null || !copy.mask(HEADER, message.length, 0)) {
      return;
    }
    user(copy)
        .ifPresent(
            who ->
                history.add(
                    who,
                    Event.Kind.HSS,
                    name + (copy.isRequest ? "R" : "A"),
                    copy.detail(),
                    Optional.of(new Packet("diameter", true, from, to, copy.array))));
  }

  private Optional<String> user(Masked message) {
    long identifiers = message.octets.getLong(12);
    if (!message.isRequest) {
      return pending.remove(identifiers);
    }
    message.userName.ifPresent(who -> pending.put(identifiers, who));
    return message.userName;
  }

  /** A message whose keys are overwritten in one walk, which also finds what the history shows. */
  private static final class Masked {
    final byte[] array;
    final ByteBuffer octets;
    final boolean isRequest;
    Optional<String> userName = Optional.empty();
    private OptionalInt result = OptionalInt.empty();
    private int assignmentType = -1;

    Masked(byte[] array) {
      this.array = array;
      octets = ByteBuffer.wrap(array);
      isRequest = octets.get(4) < 0;
    }

    String detail() {
      if (result.isPresent()) {
        return "result " + result.getAsInt();
      }
      return assignmentType >= 0 && assignmentType < TYPES.size()
          ? TYPES.get(assignmentType).name()
          : "";
    }

    /** RFC 6733 4.1. False if the AVPs do not add up. */
    boolean mask(int from, int to, int depth) {
      int at = from;
      while (at + 8 <= to) {
        int length = octets.getInt(at + 4) & 0xffffff;
        int head = (octets.get(at + 4) & VENDOR_FLAG) == 0 ? 8 : 12;
        if (length < head
            || length > to - at
            || !visit(octets.getInt(at), at + head, at + length, depth)) {
          return false;
        }
        at += (length + 3) / 4 * 4;
      }
      return at >= to;
    }

    private boolean visit(int code, int from, int to, int depth) {
      boolean isNumber = to - from == Integer.BYTES;
      if (isGroup(code)) {
        return depth < MAX_DEPTH && mask(from, to, depth + 1);
      }
      if (isKey(code) || (code == XRES && !isRequest)) {
        Arrays.fill(array, from, to, (byte) 'x');
      } else if (code == USER_NAME && isRequest && userName.isEmpty()) {
        userName = Optional.of(new String(array, from, to - from, StandardCharsets.UTF_8));
      } else if ((code == RESULT_CODE || code == EXPERIMENTAL_RESULT_CODE)
          && isNumber
          && result.isEmpty()) {
        result = OptionalInt.of(octets.getInt(from));
      } else if (code == ASSIGNMENT_TYPE && isNumber && assignmentType < 0) {
        assignmentType = octets.getInt(from);
      }
      return true;
    }

    /** Failed-AVP, Experimental-Result, SIP-Auth-Data-Item and SIP-Digest-Authenticate. */
    private static boolean isGroup(int code) {
      return code == 279 || code == 297 || code == 612 || code == 635;
    }

    /** Digest-HA1, CK, IK and Alternate-Digest-HA1. */
    private static boolean isKey(int code) {
      return code == 121 || code == 625 || code == 626 || code == 663;
    }
  }
}
