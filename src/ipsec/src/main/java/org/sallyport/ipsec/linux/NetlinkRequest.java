package org.sallyport.ipsec.linux;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/** Builds one netlink request, field by field, in the machine's byte order. */
public final class NetlinkRequest {
  public static final int DUMP = 0x300;
  public static final int REPLACE = 0x100;
  public static final int EXCLUSIVE = 0x200;
  public static final int CREATE = 0x400;

  static final int HEADER = 16;

  private static final int REQUEST = 1;
  private static final int ACK = 4;
  private static final int NESTED = 0x8000;
  private static final int BATCH_BEGIN = 16;
  private static final int BATCH_END = 17;

  private final String action;
  private final int type;
  private final int flags;
  private final ByteBuffer body = Descriptor.value(640);
  private int batchSubsystem;

  /**
   * @param action completes "the kernel refused to"
   */
  public NetlinkRequest(String action, int type, int flags) {
    this.action = action;
    this.type = type;
    this.flags = flags;
  }

  public String action() {
    return action;
  }

  public int type() {
    return type;
  }

  /** What follows the netlink header. */
  public ByteBuffer payload() {
    return body.slice(0, body.position()).order(ByteOrder.nativeOrder());
  }

  /** Makes the request a transaction of its own, as netfilter wants for changes. */
  public NetlinkRequest batched(int subsystem) {
    batchSubsystem = subsystem;
    return this;
  }

  public NetlinkRequest u8(int value) {
    body.put((byte) value);
    return this;
  }

  public NetlinkRequest u16(int value) {
    body.putShort((short) value);
    return this;
  }

  public NetlinkRequest u32(int value) {
    body.putInt(value);
    return this;
  }

  public NetlinkRequest u64(long value) {
    body.putLong(value);
    return this;
  }

  public NetlinkRequest be16(int value) {
    return u8(value >> 8).u8(value);
  }

  public NetlinkRequest be32(int value) {
    return be16(value >> 16).be16(value);
  }

  public NetlinkRequest bytes(byte[] value) {
    body.put(value);
    return this;
  }

  /** The value, then zeros up to the width. */
  public NetlinkRequest padded(byte[] value, int width) {
    return bytes(value).zeros(width - value.length);
  }

  public NetlinkRequest zeros(int count) {
    body.position(body.position() + count);
    return this;
  }

  public NetlinkRequest attribute(int attribute, Consumer<NetlinkRequest> content) {
    int start = body.position();
    content.accept(u16(0).u16(attribute));
    body.putShort(start, (short) (body.position() - start));
    return zeros(-body.position() & 3);
  }

  public NetlinkRequest attribute(int attribute, int value) {
    return attribute(attribute, content -> content.u32(value));
  }

  public NetlinkRequest attribute(int attribute, String value) {
    return attribute(
        attribute, content -> content.bytes(value.getBytes(StandardCharsets.US_ASCII)).u8(0));
  }

  public NetlinkRequest nested(int attribute, Consumer<NetlinkRequest> content) {
    return attribute(attribute | NESTED, content);
  }

  /** Writes the request out and forgets it, since it may hold keys. */
  void moveTo(ByteBuffer out, int sequence) {
    batchMark(out, BATCH_BEGIN, sequence);
    // A dump ends with a message of its own in place of an acknowledgement.
    header(out, body.position(), type, flags == DUMP ? flags : flags | ACK, sequence)
        .put(payload());
    batchMark(out, BATCH_END, sequence);
    body.put(0, new byte[body.position()]);
  }

  private void batchMark(ByteBuffer out, int mark, int sequence) {
    if (batchSubsystem != 0) {
      header(out, 4, mark, 0, sequence).put(new byte[] {0, 0, 0, (byte) batchSubsystem});
    }
  }

  private static ByteBuffer header(ByteBuffer out, int length, int type, int flags, int sequence) {
    return out.putInt(HEADER + length)
        .putShort((short) type)
        .putShort((short) (flags | REQUEST))
        .putInt(sequence)
        .putInt(0);
  }
}
