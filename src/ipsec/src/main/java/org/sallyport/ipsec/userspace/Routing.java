package org.sallyport.ipsec.userspace;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.sallyport.ipsec.linux.Errno;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.linux.NetlinkReplies;
import org.sallyport.ipsec.linux.NetlinkRequest;
import org.sallyport.ipsec.linux.Tun;

/** Sets up the TUN device, and routes packets with a slot's mark into it. */
final class Routing {
  static final int QUEUE_PACKETS = 16_384;

  private static final int RTM_NEWLINK = 16;
  private static final int RTM_GETLINK = 18;
  private static final int RTM_NEWROUTE = 24;
  private static final int RTM_NEWRULE = 32;
  private static final int RTM_DELRULE = 33;
  private static final int RTM_GETRULE = 34;
  private static final int RTM_NEWQDISC = 36;
  private static final int LINK_HEADER = 16;
  private static final int MTU = 65_535;
  private static final int IFF_UP = 1;
  private static final int IFLA_MTU = 4;
  private static final int IFLA_TXQLEN = 13;
  private static final int IFLA_AF_SPEC = 26;
  private static final int IFLA_INET_CONF = 1;
  private static final int ACCEPT_LOCAL = 23;
  private static final int SRC_VALID_MARK = 24;
  private static final int ROUTE_LOCALNET = 26;
  private static final int TC_H_ROOT = -1;
  private static final int TCA_KIND = 1;
  private static final int RTA_OIF = 4;
  private static final int RTA_TABLE = 15;
  private static final int RTPROT_KERNEL = 2;
  private static final int RTPROT_STATIC = 4;
  private static final int RT_SCOPE_LINK = 253;
  private static final int RTN_UNICAST = 1;
  private static final int RT_TABLE_LOCAL = 255;
  private static final int RULE_HEADER = 12;
  private static final int FR_ACT_TO_TBL = 1;
  private static final int FRA_IIFNAME = 3;
  private static final int FRA_PRIORITY = 6;
  private static final int FRA_FWMARK = 10;
  private static final int FRA_TABLE = 15;
  private static final int FRA_PROTOCOL = 21;

  private final Netlink netlink;

  Routing(Netlink netlink) {
    this.netlink = netlink;
  }

  void bringUp(Tun tun) throws IOException {
    // With the largest MTU we get datagrams whole: ESP comes before fragmenting (RFC 4303 3.3.4).
    // src_valid_mark makes rp_filter look in our table, where the way back is this device.
    netlink.execute(
        link(tun, 0)
            .attribute(IFLA_MTU, MTU)
            .attribute(IFLA_TXQLEN, QUEUE_PACKETS)
            .nested(
                IFLA_AF_SPEC,
                spec ->
                    spec.nested(
                        Family.IPV4.number(),
                        inet ->
                            inet.nested(
                                IFLA_INET_CONF,
                                conf ->
                                    conf.attribute(ACCEPT_LOCAL, 1)
                                        .attribute(SRC_VALID_MARK, 1)
                                        .attribute(ROUTE_LOCALNET, 1)))));
    // With no queueing discipline, what a socket has sent can be read from the device at once.
    netlink.execute(
        new NetlinkRequest("set the queue of " + tun.name(), RTM_NEWQDISC, NetlinkRequest.CREATE)
            .u32(0)
            .u32(tun.index())
            .u32(0)
            .u32(TC_H_ROOT)
            .u32(0)
            .attribute(TCA_KIND, "noqueue"));
    netlink.execute(link(tun, IFF_UP));
  }

  /** What has become of a device since {@link #bringUp}. */
  enum LinkState {
    UNCHANGED,
    CHANGED,
    DELETED
  }

  LinkState stateOf(Tun tun) throws IOException {
    AtomicBoolean unchanged = new AtomicBoolean();
    try {
      netlink.exchange(
          new NetlinkRequest("show " + tun.name(), RTM_GETLINK, 0).u32(0).u32(tun.index()).zeros(8),
          link -> unchanged.set(isSetUp(link)));
    } catch (Errno e) {
      if (Errno.is(e, Errno.ENODEV)) {
        return LinkState.DELETED;
      }
      throw e;
    }
    return unchanged.get() ? LinkState.UNCHANGED : LinkState.CHANGED;
  }

  /** The kernel reports the device's IPv4 sysctls as an array that begins with number 1. */
  private static boolean isSetUp(ByteBuffer link) {
    return (link.getInt(8) & IFF_UP) != 0
        && NetlinkReplies.attributes(link, LINK_HEADER, IFLA_MTU)
            .anyMatch(mtu -> mtu.getInt(0) == MTU)
        && NetlinkReplies.attributes(link, LINK_HEADER, IFLA_AF_SPEC)
            .flatMap(spec -> NetlinkReplies.attributes(spec, 0, Family.IPV4.number()))
            .flatMap(inet -> NetlinkReplies.attributes(inet, 0, IFLA_INET_CONF))
            .anyMatch(
                conf ->
                    IntStream.of(ACCEPT_LOCAL, SRC_VALID_MARK, ROUTE_LOCALNET)
                        .allMatch(sysctl -> conf.getInt((sysctl - 1) * Integer.BYTES) != 0));
  }

  private static NetlinkRequest link(Tun tun, int flags) {
    return new NetlinkRequest("set up " + tun.name(), RTM_NEWLINK, 0)
        .u32(0)
        .u32(tun.index())
        .u32(flags)
        .u32(IFF_UP);
  }

  /** Returns false if it is there already. The route goes when the device goes down. */
  boolean addRoute(Family family, Slot slot, Tun tun) throws IOException {
    try {
      netlink.execute(
          new NetlinkRequest(
                  "add a route", RTM_NEWROUTE, NetlinkRequest.CREATE | NetlinkRequest.EXCLUSIVE)
              .u8(family.number())
              .zeros(4)
              .u8(RTPROT_STATIC)
              .u8(RT_SCOPE_LINK)
              .u8(RTN_UNICAST)
              .u32(0)
              .attribute(RTA_TABLE, slot.number())
              .attribute(RTA_OIF, tun.index()));
      return true;
    } catch (Errno e) {
      if (Errno.is(e, Errno.EEXIST)) {
        return false;
      }
      throw e;
    }
  }

  /** Returns false if it is there already. The rule stays until {@link #removeRule}. */
  boolean addRule(Family family, Slot slot) throws IOException {
    if (hasRuleAtZero(family, slot.number())) {
      return false;
    }
    netlink.execute(asKernels(markRule(RTM_NEWRULE, family, slot)));
    // A phone on this machine has a local address, so our rule must precede the one for those.
    // Rules of one priority apply in the order added: add that one again, and drop the first.
    if (hasRuleAtZero(family, RT_TABLE_LOCAL)) {
      netlink.execute(asKernels(rule(RTM_NEWRULE, family, RT_TABLE_LOCAL)));
      netlink.execute(rule(RTM_DELRULE, family, RT_TABLE_LOCAL));
    }
    return true;
  }

  /** systemd-networkd deletes every rule that it does not know, except the kernel's. */
  private static NetlinkRequest asKernels(NetlinkRequest rule) {
    return rule.attribute(FRA_PROTOCOL, value -> value.u8(RTPROT_KERNEL));
  }

  void removeRule(Family family, Slot slot) throws IOException {
    if (hasRuleAtZero(family, slot.number())) {
      netlink.executeIfPresent(markRule(RTM_DELRULE, family, slot));
    }
  }

  private boolean hasRuleAtZero(Family family, int table) throws IOException {
    AtomicBoolean found = new AtomicBoolean();
    // Asks for all families, since one that the kernel lacks would be an error.
    netlink.exchange(
        new NetlinkRequest("list routing rules", RTM_GETRULE, NetlinkRequest.DUMP)
            .zeros(RULE_HEADER),
        rule -> {
          if (rule.get(0) == family.number()
              && number(rule, FRA_TABLE) == table
              && number(rule, FRA_PRIORITY) == 0) {
            found.set(true);
          }
        });
    return found.get();
  }

  private static int number(ByteBuffer rule, int attribute) {
    return NetlinkReplies.attribute(rule, RULE_HEADER, attribute)
        .map(value -> value.getInt(0))
        .orElse(0);
  }

  /** "iif lo" means sent from this machine: decrypted packets bear the mark too, and must stay. */
  private static NetlinkRequest markRule(int type, Family family, Slot slot) {
    return rule(type, family, slot.number())
        .attribute(FRA_FWMARK, slot.number())
        .attribute(FRA_IIFNAME, "lo");
  }

  private static NetlinkRequest rule(int type, Family family, int table) {
    return new NetlinkRequest(
            "change the routing rules", type, type == RTM_NEWRULE ? NetlinkRequest.CREATE : 0)
        .u8(family.number())
        .zeros(6)
        .u8(FR_ACT_TO_TBL)
        .u32(0)
        .attribute(FRA_PRIORITY, 0)
        .attribute(FRA_TABLE, table);
  }
}
