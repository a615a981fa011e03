package org.sallyport.ipsec.userspace;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.sallyport.core.net.Addresses;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.linux.NetlinkReplies;
import org.sallyport.ipsec.linux.NetlinkRequest;
import org.sallyport.ipsec.table.LocalPort;

/**
 * A slot's nftables table. Its rules are loaded once by {@code nft}; guarded ports are elements of
 * its hash sets, changed over netlink.
 */
final class Firewall {
  /** With the largest ESP overhead, a segment of this size fits IPv6's minimum MTU of 1280. */
  static final int TCP_MSS = 1160;

  private static final String RULES =
      """
      table inet $slot
      delete table inet $slot
      table inet $slot {
        set guarded4 { type ipv4_addr . inet_service; }
        set guarded6 { type ipv6_addr . inet_service; }

        # What a guarded port sends is marked, and so routed into the device.
        chain output {
          type route hook output priority 200
          meta mark $decrypted accept
          meta l4proto { tcp, udp } ip saddr . th sport @guarded4 goto divert
          meta l4proto { tcp, udp } ip6 saddr . th sport @guarded6 goto divert
          # No ICMP error may quote a decrypted packet.
          icmp type { destination-unreachable, redirect, time-exceeded, parameter-problem } \
      @th,96,16 $signature @th,128,8 1 drop
          icmpv6 type < 128 @th,80,16 $signature @th,120,8 1 drop
        }
        chain divert {
          meta mark set $mark
          tcp flags & syn == syn tcp option maxseg size set $mss
        }

        # If it is about to leave by another way, as after the process has died, it goes no further.
        chain postrouting {
          type filter hook postrouting priority 0
          oif "$slot" accept
          meta mark $decrypted accept
          meta l4proto { tcp, udp } ip saddr . th sport @guarded4 counter drop
          meta l4proto { tcp, udp } ip6 saddr . th sport @guarded6 counter drop
        }

        # What we have decrypted gets the mark as well, for the sake of rp_filter.
        chain prerouting {
          type filter hook prerouting priority -140
          iif "$slot" goto divert
        }

        # Nothing else reaches a guarded port.
        chain input {
          type filter hook input priority -10
          iif "$slot" accept
          iif "lo" meta mark $decrypted accept
          meta l4proto { tcp, udp } ip daddr . th dport @guarded4 counter drop
          meta l4proto { tcp, udp } ip6 daddr . th dport @guarded6 counter drop
        }
      }
      """;

  /** In all chains of {@link #RULES}. */
  private static final int RULE_COUNT = 16;

  private static final int NFTABLES = 10;
  private static final int GETTABLE = 1;
  private static final int DELTABLE = 2;
  private static final int GETRULE = 7;
  private static final int NEWSETELEM = 12;
  private static final int GETSETELEM = 13;
  private static final int DELSETELEM = 14;
  private static final int NFPROTO_INET = 1;
  private static final int NFGENMSG = 4;
  private static final int TABLE_NAME = 1;
  private static final int TABLE_FLAGS = 2;
  private static final int SET_NAME = 2;
  private static final int ELEMENTS = 3;
  private static final int LIST_ELEM = 1;
  private static final int ELEM_KEY = 1;
  private static final int DATA_VALUE = 1;

  private final Netlink netlink;

  Firewall(Netlink netlink) {
    this.netlink = netlink;
  }

  /** Makes or replaces the table in one transaction, so that no port is unguarded in between. */
  void create(Slot slot, Set<LocalPort> guarded) throws IOException {
    String rules =
        RULES
                .replace("$slot", slot.name())
                .replace("$mark", Integer.toString(slot.number()))
                .replace("$decrypted", Integer.toString(Slot.DECRYPTED_MARK))
                .replace("$signature", Integer.toString(ClearPacket.SIGNATURE))
                .replace("$mss", Integer.toString(TCP_MSS))
            + guarded.stream().map(port -> addition(slot, port)).collect(Collectors.joining());
    Process nft =
        new ProcessBuilder(findNft().toString(), "-f", "-").redirectErrorStream(true).start();
    try (OutputStream in = nft.getOutputStream()) {
      in.write(rules.getBytes(StandardCharsets.US_ASCII));
    }
    try (InputStream out = nft.getInputStream()) {
      String said = new String(out.readAllBytes(), StandardCharsets.UTF_8);
      if (nft.waitFor() != 0) {
        throw new IOException(
            "nft refused our rules ("
                + said.lines().findFirst().orElse("")
                + "); use Linux 5.3 or later, built with CONFIG_NF_TABLES_INET");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted while nft ran", e);
    }
  }

  private static String addition(Slot slot, LocalPort port) {
    return "add element inet "
        + slot.name()
        + " "
        + setOf(Family.of(port.address()))
        + " { "
        + Addresses.text(port.address())
        + " . "
        + port.port()
        + " }\n";
  }

  /** Whether the table is in force, with all its rules and these ports. */
  boolean isIntact(Slot slot, Set<LocalPort> guarded) throws IOException {
    AtomicBoolean dormant = new AtomicBoolean();
    AtomicInteger rules = new AtomicInteger();
    netlink.executeIfPresent(
        request("show an nftables table", GETTABLE, 0).attribute(TABLE_NAME, slot.name()),
        table ->
            dormant.set(
                NetlinkReplies.attributes(table, NFGENMSG, TABLE_FLAGS)
                    .anyMatch(flags -> flags.getInt(0) != 0)));
    netlink.exchange(
        request("list nftables rules", GETRULE, NetlinkRequest.DUMP)
            .attribute(TABLE_NAME, slot.name()),
        rule -> rules.incrementAndGet());
    // An operator may add rules of their own, to count or to trace.
    return !dormant.get() && rules.get() >= RULE_COUNT && guarded(slot).containsAll(guarded);
  }

  private static Path findNft() throws IOException {
    // An ordinary user's PATH lacks the sbin directories.
    String path = System.getenv().getOrDefault("PATH", "") + ":/usr/sbin:/sbin";
    return Arrays.stream(path.split(":"))
        .map(directory -> Path.of(directory, "nft"))
        .filter(file -> file.isAbsolute() && Files.isExecutable(file))
        .findFirst()
        .orElseThrow(
            () -> new IOException("the nft command is missing; install the package nftables"));
  }

  /** The slots that have a table, whether or not their process lives. */
  List<Slot> slots() throws IOException {
    List<Slot> slots = new ArrayList<>();
    netlink.exchange(
        request("list nftables tables", GETTABLE, NetlinkRequest.DUMP),
        table ->
            NetlinkReplies.attribute(table, NFGENMSG, TABLE_NAME)
                .map(NetlinkReplies::text)
                .flatMap(Slot::named)
                .ifPresent(slots::add));
    return slots;
  }

  /** The ports in a slot's table, if it has one. */
  Set<LocalPort> guarded(Slot slot) throws IOException {
    Set<LocalPort> ports = new HashSet<>();
    for (Family family : Family.values()) {
      netlink.executeIfPresent(
          request("list an nftables set", GETSETELEM, NetlinkRequest.DUMP)
              .attribute(TABLE_NAME, slot.name())
              .attribute(SET_NAME, setOf(family)),
          reply ->
              NetlinkReplies.attributes(reply, NFGENMSG, ELEMENTS)
                  .flatMap(list -> NetlinkReplies.attributes(list, 0, LIST_ELEM))
                  .flatMap(element -> NetlinkReplies.attributes(element, 0, ELEM_KEY))
                  .flatMap(key -> NetlinkReplies.attributes(key, 0, DATA_VALUE))
                  .map(
                      key ->
                          new LocalPort(
                              family.addressAt(key, 0),
                              key.slice().getChar(family.addressLength())))
                  .forEach(ports::add));
    }
    return ports;
  }

  private static String setOf(Family family) {
    return family == Family.IPV4 ? "guarded4" : "guarded6";
  }

  void delete(Slot slot) throws IOException {
    netlink.executeIfPresent(change("delete an nftables table", DELTABLE, 0, slot));
  }

  void guard(Slot slot, LocalPort port) throws IOException {
    netlink.execute(
        element(change("add to an nftables set", NEWSETELEM, NetlinkRequest.CREATE, slot), port));
  }

  void release(Slot slot, LocalPort port) throws IOException {
    netlink.executeIfPresent(
        element(change("delete from an nftables set", DELSETELEM, 0, slot), port));
  }

  private static NetlinkRequest element(NetlinkRequest request, LocalPort port) {
    Consumer<NetlinkRequest> value =
        key -> key.bytes(port.address().getAddress()).be16(port.port()).zeros(2);
    return request
        .attribute(SET_NAME, setOf(Family.of(port.address())))
        .nested(
            ELEMENTS,
            list ->
                list.nested(
                    LIST_ELEM,
                    element -> element.nested(ELEM_KEY, key -> key.attribute(DATA_VALUE, value))));
  }

  private static NetlinkRequest change(String action, int type, int flags, Slot slot) {
    return request(action, type, flags).attribute(TABLE_NAME, slot.name()).batched(NFTABLES);
  }

  private static NetlinkRequest request(String action, int type, int flags) {
    return new NetlinkRequest(action, NFTABLES << 8 | type, flags).u8(NFPROTO_INET).zeros(3);
  }
}
