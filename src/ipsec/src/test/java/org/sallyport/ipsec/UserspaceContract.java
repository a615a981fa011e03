package org.sallyport.ipsec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Side;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.testing.Capture.Packet;
import org.sallyport.ipsec.testing.Namespace;
import org.sallyport.ipsec.testing.TestSets;

/** The contract for user-space ESP, and what only it has to get right. */
class UserspaceContract extends IpsecContract {
  @Override
  BackendChoice choice() {
    return BackendChoice.USERSPACE;
  }

  @Test
  void leftoversOfAnotherSlotAreRemoved() throws Exception {
    String before = footprint(core);
    core.sh(
        "nft add table inet sallyport7; ip rule add pref 0 fwmark 0x5a110007 iif lo table 0x5a110007");
    pcscf().close();
    assertThat(footprint(core)).isEqualTo(before);
  }

  @Test
  void whatAnotherProgramRemovesIsPutBackWithAWarning() throws Exception {
    List<SaSet> sets = List.of(TestSets.set(0), TestSets.set(1, Family.IPV6, Transform.GCM));
    Host pcscf = pcscf(sets.get(0), sets.get(1));
    Host ue = ue(sets.get(0), sets.get(1));
    String objects =
        """
        nft --stateless list ruleset | tr -s ', \\t' '\\n' | sort
        for ip in 'ip -4' 'ip -6'; do $ip rule; $ip route show table 0x5a110000; done
        ip -o link show sallyport0 | cut -d: -f2-
        cat /proc/sys/net/ipv4/conf/sallyport0/accept_local
        """;
    String before = core.sh(objects);
    Map<String, String> namedInWarning =
        Map.of(
            "nft flush ruleset", "nftables table",
            "nft flush chain inet sallyport0 prerouting; ip -6 rule del fwmark 0x5a110000",
                "IPv6 routing rule",
            "nft flush set inet sallyport0 guarded6; ip route flush table 0x5a110000", "IPv4 route",
            "nft add table inet sallyport0 '{ flags dormant; }'; ip rule del fwmark 0x5a110000",
                "IPv4 routing rule",
            "ip link set sallyport0 down; ip link set sallyport0 up", "IPv6 route",
            "echo 0 >/proc/sys/net/ipv4/conf/sallyport0/accept_local", "the device",
            "ip link del sallyport0", "the device");
    for (Map.Entry<String, String> change : namedInWarning.entrySet()) {
      try (Warnings warnings = new Warnings()) {
        core.sh(change.getKey());
        await(change.getKey())
            .atMost(RESTORED_WITHIN)
            .ignoreExceptions()
            .untilAsserted(
                () -> {
                  assertThat(warnings.text()).contains(change.getValue());
                  assertThat(core.sh(objects)).isEqualTo(before);
                });
      }
      for (SaSet set : sets) {
        Traffic.udp(ue, pcscf, set);
      }
      assertOnlyEsp();
      assertThat(pcscf.ipsec().fault()).isEmpty();
    }
  }

  @Test
  void whatCannotBePutBackIsAFaultUntilItCan() throws Exception {
    SaSet set = TestSets.set(0, Family.IPV6, Transform.GCM);
    Host pcscf = pcscf(set);
    try (Warnings warnings = new Warnings()) {
      core.sh("echo 1 >/proc/sys/net/ipv6/conf/sallyport0/disable_ipv6");
      await().atMost(RESTORED_WITHIN).until(() -> pcscf.ipsec().fault().isPresent());
      assertThat(pcscf.ipsec().fault().orElseThrow()).contains("add a route");

      core.sh("echo 0 >/proc/sys/net/ipv6/conf/sallyport0/disable_ipv6");
      await().atMost(RESTORED_WITHIN).until(() -> pcscf.ipsec().fault().isEmpty());
      await().until(() -> warnings.text().contains("Put back"));
      assertThat(warnings.text())
          .as("nothing but what was lost")
          .contains("IPv6 route")
          .doesNotContain("table", "rule", "the device", "IPv4");
    }
    Traffic.udp(ue(set), pcscf, set);
  }

  @Test
  void theRuleIsMarkedSoThatSystemdNetworkdLeavesIt() throws Exception {
    pcscf();
    assertThat(core.sh("ip -details rule list table 0x5a110000")).contains("proto kernel");
  }

  @ParameterizedTest
  @EnumSource
  void resumingResetsTheConnectionsThatThePeerStillHas(Family family) throws Exception {
    SaSet set = TestSets.set(0, family, Transform.GCM);
    Host ue = ue(set);
    Host first = resumablePcscf();
    first.protect(set);
    ServerSocket listener = ue.listen(ue.server(set));
    Socket ours = first.dial(first.client(set), ue.server(set));
    Socket theirs = phone.open(listener::accept);
    theirs.setSoTimeout(Host.TIMEOUT_MS);
    Traffic.pass(theirs, ours, 1);
    phone.sh(
        "nft 'add table inet deaf { chain in { type filter hook input priority 0; policy drop; }; }'");
    ours.setSoLinger(true, 0);
    ours.close();
    first.close();
    phone.sh("nft delete table inet deaf");
    assertThat(phone.sh("ss -Htn state established")).isNotBlank();

    Host second = resumablePcscf();
    second.guard(set);
    assertThat(second.ipsec().resume(set)).isTrue();

    assertThatThrownBy(theirs.getInputStream()::read).hasMessageContaining("reset");
    assertOnlyEsp();
  }

  @Test
  void probeSaysItWorksAndLeavesNothing() throws Exception {
    String before = footprint(core);
    assertThat(core.call(IpsecBackends::probe).userspace().usable()).isTrue();
    assertThat(footprint(core)).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void unacknowledgedTcpDataIsNotLeftToGoOutInClear(boolean byRelease) throws Exception {
    SaSet set = TestSets.set(0);
    Host pcscf = pcscf(set);
    Host ue = ue(set);
    ue.listen(ue.server(set));
    try (Socket socket = pcscf.dial(pcscf.client(set), ue.server(set))) {
      ue.ipsec().remove(set);
      socket.getOutputStream().write(Traffic.message(100));
    }
    assertThat(core.sh("ss -Htn state fin-wait-1")).isNotBlank();
    pcscf.inside(
        byRelease
            ? () -> pcscf.ipsec().release(set.pcscfAddress(), set.pcscf().portC())
            : pcscf.ipsec()::close);
    assertThat(core.sh("ss -Htn state fin-wait-1")).isBlank();
    assertOnlyEsp();
  }

  @ParameterizedTest
  @EnumSource
  void narrowerPathIsFoundAndTcpNeedsNoFragments(Family family) throws Exception {
    List<InetAddress> far = TestSets.addresses("203.0.113.2", "2001:db8:2::2");
    try (Namespace behind = new Namespace()) {
      phone.connect(behind, "narrow", 1280);
      phone.addAddresses("narrow", TestSets.addresses("203.0.113.1", "2001:db8:2::1"));
      behind.addAddresses("narrow", far);
      phone.sh("cd /proc/sys/net; echo 1 >ipv4/ip_forward; echo 1 >ipv6/conf/all/forwarding");
      behind.sh("ip route add default via 203.0.113.1; ip route add default via 2001:db8:2::1");
      core.sh("ip route add default via 198.51.100.2; ip route add default via 2001:db8:1::2");
      SaSet set =
          TestSets.set(
              0,
              far.get(family.ordinal()),
              TestSets.PCSCF.get(family.ordinal()),
              Transform.SHA2_AES);
      Host pcscf = pcscf(set);
      Host ue = open(behind, Side.UE, set);
      Traffic.tcp(pcscf, ue, set);
      assertThat(assertOnlyEsp()).noneMatch(Packet::isFragment);
      if (family == Family.IPV6) {
        // No router fragments IPv6, so the first large datagram is lost and teaches us the MTU.
        Traffic.send(pcscf.udp(pcscf.client(set)), ue.server(set), 1400);
        await().until(() -> core.sh("ip route get 2001:db8:2::2").contains("mtu 1280"));
      }
      Traffic.udp(ue, pcscf, set);
    }
  }
}
