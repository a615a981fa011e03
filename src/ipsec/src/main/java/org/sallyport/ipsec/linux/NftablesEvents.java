package org.sallyport.ipsec.linux;

import java.nio.ByteBuffer;

/**
 * Receives the changes that any process makes to the nftables ruleset. One thread at a time may
 * read.
 */
public final class NftablesEvents implements AutoCloseable {
  private static final int NFNLGRP_NFTABLES = 7;
  private static final int DELTABLE = 10 << 8 | 2;
  private static final int DELRULE = 10 << 8 | 8;

  private final ByteBuffer buffer = Libc.struct(32 << 10);
  private final Descriptor socket;

  public NftablesEvents() throws Errno {
    socket =
        NetlinkSocket.subscribe(
            NetlinkSocket.NETFILTER, "report changes of nftables", NFNLGRP_NFTABLES);
  }

  public Descriptor descriptor() {
    return socket;
  }

  /** Takes all events that wait. True if a table or a rule was deleted, or events were lost. */
  public boolean rulesMayHaveGone() {
    boolean gone = false;
    try {
      while (socket.read(buffer) != Descriptor.NOTHING) {
        gone |= deletesRules();
      }
      return gone;
    } catch (Errno overrun) {
      return true;
    }
  }

  private boolean deletesRules() {
    int at = 0;
    while (at + NetlinkRequest.HEADER <= buffer.limit()) {
      if (buffer.getChar(at + 4) == DELTABLE || buffer.getChar(at + 4) == DELRULE) {
        return true;
      }
      at += (Math.max(NetlinkRequest.HEADER, buffer.getInt(at)) + 3) & ~3;
    }
    return false;
  }

  @Override
  public void close() {
    socket.close();
  }
}
