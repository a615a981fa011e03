package org.sallyport.ipsec.linux;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Receives other processes' deletions of SAs and policies. One thread at a time may read. */
public final class XfrmEvents implements AutoCloseable {
  private static final int XFRMNLGRP_SA = 3;
  private static final int XFRMNLGRP_POLICY = 4;
  private static final int DELSA = 17;
  private static final int DELPOLICY = 20;
  private static final int FLUSHSA = 28;
  private static final int FLUSHPOLICY = 29;
  private static final int XFRMA_SA = 6;
  private static final int XFRMA_POLICY = 7;
  private static final int SA_ID_BYTES = 24;
  private static final int POLICY_ID_BYTES = 64;
  private static final int SO_ATTACH_FILTER = 26;
  private static final int PORT_ID_OFFSET = 12;
  private static final int BPF_LOAD_WORD = 0x20;
  private static final int BPF_JUMP_IF_EQUAL = 0x15;
  private static final int BPF_RETURN = 0x06;
  private static final int INSTRUCTIONS = 4;
  private static final byte[] ZEROS = new byte[4096];

  private final ByteBuffer buffer = Libc.struct(ZEROS.length);
  private final Descriptor socket;

  /**
   * @param own the socket whose changes are of no interest
   */
  public XfrmEvents(NetlinkSocket own) throws Errno {
    int portId = own.portId();
    socket =
        NetlinkSocket.subscribe(
            NetlinkSocket.XFRM, "report changes of IPsec", XFRMNLGRP_SA, XFRMNLGRP_POLICY);
    ignore(portId);
  }

  /**
   * A storm of registrations would overrun the socket. Without the filter, that costs only time.
   */
  private void ignore(int portId) {
    ByteBuffer program = Libc.struct(INSTRUCTIONS * Long.BYTES);
    instruction(program, BPF_LOAD_WORD, 0, PORT_ID_OFFSET);
    // The filter loads words as big-endian.
    int loaded = ByteBuffer.wrap(Descriptor.value(Integer.BYTES).putInt(portId).array()).getInt();
    instruction(program, BPF_JUMP_IF_EQUAL, 1, loaded);
    instruction(program, BPF_RETURN, 0, -1);
    instruction(program, BPF_RETURN, 0, 0);
    try {
      socket.trySet(
          Descriptor.SOL_SOCKET,
          SO_ATTACH_FILTER,
          Descriptor.value(16)
              .putShort((short) INSTRUCTIONS)
              .putLong(8, Libc.addressOf(program))
              .array());
    } finally {
      Reference.reachabilityFence(program);
    }
  }

  private static void instruction(ByteBuffer program, int code, int skipIfTrue, int operand) {
    program.putShort((short) code).put((byte) skipIfTrue).put((byte) 0).putInt(operand);
  }

  public Descriptor descriptor() {
    return socket;
  }

  /**
   * Takes all events that wait. True after a flush or a deletion of interest, or if some were lost.
   *
   * @param isOfInterest gets the struct xfrm_selector of a deleted SA or policy
   */
  public boolean someMayHaveGone(Predicate<ByteBuffer> isOfInterest) {
    boolean gone = false;
    try {
      while (socket.read(buffer) != Descriptor.NOTHING) {
        gone |=
            switch (buffer.getChar(4)) {
              case FLUSHSA, FLUSHPOLICY -> true;
              case DELSA -> deleted(SA_ID_BYTES, XFRMA_SA).anyMatch(isOfInterest);
              case DELPOLICY -> deleted(POLICY_ID_BYTES, XFRMA_POLICY).anyMatch(isOfInterest);
              default -> false;
            };
      }
      return gone;
    } catch (Errno overrun) {
      return true;
    } finally {
      // An event about an SA has its keys.
      buffer.clear().put(ZEROS);
    }
  }

  private Stream<ByteBuffer> deleted(int idBytes, int attribute) {
    return NetlinkReplies.attributes(buffer, NetlinkRequest.HEADER + idBytes, attribute);
  }

  @Override
  public void close() {
    socket.close();
  }
}
