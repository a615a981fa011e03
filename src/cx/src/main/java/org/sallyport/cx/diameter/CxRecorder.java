package org.sallyport.cx.diameter;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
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
  private static final Set<Integer> RESULTS = Set.of(268, 298);

  /** Failed-AVP, Experimental-Result, SIP-Auth-Data-Item and SIP-Digest-Authenticate. */
  private static final Set<Integer> GROUPS = Set.of(279, 297, 612, 635);

  /** Digest-HA1, CK, IK and Alternate-Digest-HA1. */
  private static final Set<Integer> KEYS = Set.of(121, 625, 626, 663);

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
    ByteBuffer copy = ByteBuffer.wrap(message.clone());
    boolean request = copy.get(4) < 0;
    String name = NAMES.get(copy.getInt(4) & 0xffffff);
    Map<Integer, ByteBuffer> values = new HashMap<>();
    // What cannot be walked to its end might hide a key, and is not kept.
    if (name == null || !mask(copy.slice(HEADER, message.length - HEADER), request, values, 0)) {
      return;
    }
    user(copy.getLong(12), request, values)
        .ifPresent(
            who ->
                history.add(
                    who,
                    Event.Kind.HSS,
                    name + (request ? "R" : "A"),
                    detail(values),
                    Optional.of(new Packet("diameter", true, from, to, copy.array()))));
  }

  private Optional<String> user(
      long identifiers, boolean request, Map<Integer, ByteBuffer> values) {
    if (!request) {
      return pending.remove(identifiers);
    }
    Optional<String> name =
        Optional.ofNullable(values.get(USER_NAME))
            .map(value -> StandardCharsets.UTF_8.decode(value).toString());
    name.ifPresent(who -> pending.put(identifiers, who));

    return name;
  }

  private static String detail(Map<Integer, ByteBuffer> values) {
    return RESULTS.stream()
        .flatMap(code -> number(values, code).stream())
        .map(result -> "result " + result)
        .findFirst()
        .or(
            () ->
                number(values, ASSIGNMENT_TYPE)
                    .filter(type -> type >= 0 && type < TYPES.size())
                    .map(type -> TYPES.get(type).name()))
        .orElse("");
  }

  private static Optional<Integer> number(Map<Integer, ByteBuffer> values, int code) {
    return Optional.ofNullable(values.get(code))
        .filter(value -> value.limit() == Integer.BYTES)
        .map(value -> value.getInt(0));
  }

  /** RFC 6733 4.1. False if the AVPs do not add up. */
  private static boolean mask(
      ByteBuffer avps, boolean request, Map<Integer, ByteBuffer> values, int depth) {
    int at = 0;
    while (at + 8 <= avps.limit()) {
      int code = avps.getInt(at);
      int length = avps.getInt(at + 4) & 0xffffff;
      int head = (avps.get(at + 4) & VENDOR_FLAG) == 0 ? 8 : 12;
      if (length < head || length > avps.limit() - at) {
        return false;
      }
      ByteBuffer value = avps.slice(at + head, length - head);
      if (KEYS.contains(code) || (code == XRES && !request)) {
        IntStream.range(0, value.limit()).forEach(index -> value.put(index, (byte) 'x'));
      } else if (GROUPS.contains(code)
          && (depth == MAX_DEPTH || !mask(value, request, values, depth + 1))) {
        return false;
      }
      values.putIfAbsent(code, value);
      at += (length + 3) / 4 * 4;
    }
    return at >= avps.limit();
  }
}
