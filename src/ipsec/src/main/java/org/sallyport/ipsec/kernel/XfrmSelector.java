package org.sallyport.ipsec.kernel;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.NetlinkRequest;
import org.sallyport.ipsec.table.TrafficSelector;

/** A struct xfrm_selector. The wildcard address, port 0 and protocol 0 each match anything. */
record XfrmSelector(TrafficSelector flow, int protocol, XfrmOwner owner) {
  static final int BYTES = 56;

  private static final int ADDRESS_BYTES = 16;

  static XfrmSelector read(ByteBuffer struct) {
    Family family = Family.numbered(struct.getShort(40));
    ByteBuffer bigEndian = struct.slice(0, BYTES);
    return new XfrmSelector(
        new TrafficSelector(
            family.addressAt(struct, 16),
            bigEndian.getChar(36),
            family.addressAt(struct, 0),
            bigEndian.getChar(32)),
        Byte.toUnsignedInt(struct.get(44)),
        ownerOf(struct));
  }

  /** Reads no address, so it takes any program's selector. */
  static XfrmOwner ownerOf(ByteBuffer struct) {
    return new XfrmOwner(struct.getInt(52));
  }

  NetlinkRequest write(NetlinkRequest out) {
    address(out, flow.destination());
    address(out, flow.source());
    port(out, flow.destinationPort());
    port(out, flow.sourcePort());
    return out.u16(family().number())
        .u8(prefixLength(flow.destination()))
        .u8(prefixLength(flow.source()))
        .u8(protocol)
        .zeros(7)
        .u32(owner.tag());
  }

  Family family() {
    return Family.of(flow.source());
  }

  /** Writes an xfrm_address_t. */
  static NetlinkRequest address(NetlinkRequest out, InetAddress address) {
    return out.padded(address.getAddress(), ADDRESS_BYTES);
  }

  /** Writes an xfrm_lifetime_cfg and an xfrm_lifetime_cur. Zero seconds is for ever. */
  static NetlinkRequest lifetime(NetlinkRequest out, int seconds) {
    return lifetime(out, seconds, -1);
  }

  /** The same, for at most so many packets. */
  static NetlinkRequest lifetime(NetlinkRequest out, int seconds, long packets) {
    return out.u64(-1).u64(-1).u64(-1).u64(packets).u64(0).u64(seconds).zeros(16 + 32);
  }

  private static void port(NetlinkRequest out, int port) {
    out.be16(port).be16(port == 0 ? 0 : 0xFFFF);
  }

  private static int prefixLength(InetAddress address) {
    return address.isAnyLocalAddress() ? 0 : Byte.SIZE * Family.of(address).addressLength();
  }
}
