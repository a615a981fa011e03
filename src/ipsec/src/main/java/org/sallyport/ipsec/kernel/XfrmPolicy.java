package org.sallyport.ipsec.kernel;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.net.Addresses;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.NetlinkRequest;
import org.sallyport.ipsec.table.LocalPort;
import org.sallyport.ipsec.table.TrafficSelector;

/** One policy, as the kernel identifies it. It either blocks, or demands one particular SA. */
record XfrmPolicy(XfrmSelector selector, boolean isInbound) {
  private static final int DELPOLICY = 20;
  private static final int GETPOLICY = 21;
  private static final int UPDPOLICY = 25;
  private static final int XFRMA_TMPL = 5;
  private static final int DIRECTION_OFFSET = 160;
  private static final int IN = 0;
  private static final int OUT = 1;
  private static final int ALLOW = 0;
  private static final int BLOCK = 1;
  private static final int ICMP = 1;
  private static final int ICMPV6 = 58;

  // The lowest number wins. Ours come before any VPN's, which could otherwise bypass a guard.
  private static final int ALLOW_PRIORITY = 1;
  private static final int BLOCK_PRIORITY = 2;

  static XfrmPolicy forFlow(TrafficSelector flow, boolean inbound, XfrmOwner owner) {
    return new XfrmPolicy(new XfrmSelector(flow, 0, owner), inbound);
  }

  /** Everything from and to a local port. */
  static List<XfrmPolicy> guards(LocalPort port, XfrmOwner owner) {
    InetAddress any = Addresses.parse(Family.of(port.address()) == Family.IPV4 ? "0.0.0.0" : "::");
    TrafficSelector out = new TrafficSelector(port.address(), port.port(), any, 0);
    return List.of(forFlow(out.reversed(), true, owner), forFlow(out, false, owner));
  }

  /** ICMP "port unreachable" to the flow's destination, which would quote decrypted text. */
  static XfrmPolicy portUnreachable(TrafficSelector outbound, XfrmOwner owner) {
    boolean v4 = Family.of(outbound.source()) == Family.IPV4;
    // For ICMP, the two ports of a selector are type and code.
    TrafficSelector errors =
        new TrafficSelector(outbound.source(), v4 ? 3 : 1, outbound.destination(), v4 ? 3 : 4);
    return new XfrmPolicy(new XfrmSelector(errors, v4 ? ICMP : ICMPV6, owner), false);
  }

  static NetlinkRequest dump() {
    return new NetlinkRequest("list IPsec policies", GETPOLICY, NetlinkRequest.DUMP);
  }

  static XfrmPolicy read(ByteBuffer info) {
    return new XfrmPolicy(XfrmSelector.read(info), info.get(DIRECTION_OFFSET) == IN);
  }

  XfrmOwner owner() {
    return selector.owner();
  }

  /** The flow with our own end as its source. */
  TrafficSelector outward() {
    return isInbound ? selector.flow().reversed() : selector.flow();
  }

  boolean isGuard() {
    return outward().destinationPort() == 0;
  }

  NetlinkRequest block() {
    return put(BLOCK_PRIORITY, BLOCK);
  }

  /** Naming the SPI keeps any other SA between the two addresses from carrying the flow. */
  NetlinkRequest require(Sa sa) {
    return put(ALLOW_PRIORITY, ALLOW)
        .attribute(
            XFRMA_TMPL,
            template -> {
              XfrmState.id(template, sa.id()).u16(selector.family().number()).u16(0);
              XfrmSelector.address(template, sa.outerSource())
                  .u32(XfrmState.REQID)
                  .u8(XfrmState.mode(sa))
                  .zeros(3)
                  .u32(-1)
                  .u32(-1)
                  .u32(-1);
            });
  }

  private NetlinkRequest put(int priority, int action) {
    NetlinkRequest request =
        selector.write(new NetlinkRequest("add an IPsec policy", UPDPOLICY, 0));
    return XfrmSelector.lifetime(request, 0)
        .u32(priority)
        .u32(0)
        .u8(isInbound ? IN : OUT)
        .u8(action)
        .zeros(6);
  }

  NetlinkRequest delete() {
    return selector
        .write(new NetlinkRequest("delete an IPsec policy", DELPOLICY, 0))
        .u32(0)
        .u8(isInbound ? IN : OUT)
        .zeros(3);
  }
}
