package org.sallyport.ipsec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.testing.TestSets;

/** The contract for kernel XFRM, and what only it has to get right. */
class KernelContract extends IpsecContract {
  @Override
  BackendChoice choice() {
    return BackendChoice.KERNEL;
  }

  @Test
  void autoTakesTheKernelAndItsProbeLeavesNothing() throws Exception {
    String before = footprint(core);
    Host host = Host.open(core, new IpsecOptions(BackendChoice.AUTO, Side.PCSCF, null));
    assertThat(host.ipsec().backend().name()).isEqualTo("kernel");
    assertThat(footprint(core)).isEqualTo(before);
  }

  @Test
  void somebodyElsesSaInTheWayIsLeftAloneAndOursRollBack() throws Exception {
    SaSet set = TestSets.set(0);
    core.sh(
        "ip xfrm state add src 198.51.100.2 dst 198.51.100.1 proto esp spi "
            + set.pcscf().spiC()
            + " enc cipher_null '' auth sha1 0x01; ip xfrm policy add src 192.0.2.1 dst 192.0.2.2 dir out action block");
    String before = footprint(core);
    Host pcscf = pcscf();
    pcscf.guard(set);
    String guarded = footprint(core);
    assertThatThrownBy(() -> pcscf.ipsec().install(set))
        .hasMessageContaining(set.ids().get(2).toString());
    assertThat(footprint(core)).isEqualTo(guarded);
    pcscf.ipsec().remove(set);
    pcscf.inside(pcscf.ipsec()::removeOrphans);
    assertThat(pcscf.ipsec().list()).isEmpty();
    pcscf.close();
    assertThat(footprint(core)).isEqualTo(before);
  }

  @Test
  void policiesAndSysctlsThatAnotherProgramRemovesArePutBack() throws Exception {
    SaSet set = TestSets.set(0);
    Host pcscf = pcscf(set);
    Host ue = ue(set);
    String objects = "ip -o xfrm policy | sort; cat /proc/sys/net/ipv4/conf/lo/disable_*";
    String before = core.sh(objects);
    for (String change :
        List.of(
            "ip xfrm policy flush",
            "ip xfrm policy deleteall dir in",
            "echo 1 >/proc/sys/net/ipv4/conf/lo/disable_policy")) {
      try (Warnings warnings = new Warnings()) {
        core.sh(change);
        await(change).atMost(RESTORED_WITHIN).until(() -> warnings.text().contains("Put back"));
      }
      await(change).untilAsserted(() -> assertThat(core.sh(objects)).isEqualTo(before));
      Traffic.udp(ue, pcscf, set);
      assertOnlyEsp();
    }
    assertThat(pcscf.ipsec().takeLostSets()).isEmpty();
  }

  @Test
  void deletedSasComeBackOnceAndOnlyForAFarewell() throws Exception {
    SaSet set = TestSets.set(0);
    SaSet spared = TestSets.set(1, Family.IPV6, Transform.GCM);
    Host pcscf = pcscf(set, spared);
    Host ue = ue(set, spared);
    DatagramSocket near = ue.udp(ue.client(set));
    DatagramSocket far = pcscf.udp(pcscf.server(set));
    Traffic.pass(near, far, 1);
    ByteBuffer first = assertOnlyEsp().get(0).payload();

    core.sh("ip -4 xfrm state deleteall src 198.51.100.0/24");

    await().atMost(RESTORED_WITHIN).until(() -> core.sh("ip -o xfrm state").lines().count() == 8);
    assertThat(pcscf.ipsec().takeLostSets()).containsExactly(set);
    assertThat(pcscf.ipsec().takeLostSets()).isEmpty();
    Traffic.pass(far, near, 2);
    assertThat(assertOnlyEsp().get(0).payload().slice().getInt(4)).isEqualTo(0xFFFF_0000);
    sendRaw(set.sas().get(0), first);
    await()
        .untilAsserted(
            () ->
                assertThat(pcscf.ipsec().counters(set.ids().get(0)))
                    .contains(new SaCounters(0, 0, 1)));
    Traffic.udp(ue, pcscf, spared);

    core.sh("ip xfrm state flush");

    await().atMost(RESTORED_WITHIN).until(() -> pcscf.ipsec().takeLostSets().contains(spared));
    assertThat(pcscf.ipsec().list())
        .as("no sequence number is used twice")
        .containsAll(spared.ids())
        .hasSize(6);
  }

  @Test
  void phoneWithWrongKeysCannotBorrowTheServersSas() throws Exception {
    InetAddress local = Addresses.parse("127.0.0.1");
    SaSet set = TestSets.set(0, local, local, Transform.GCM);
    pcscf(set);
    assertThatThrownBy(() -> open(core, Side.UE, TestSets.withOtherKeys(set)))
        .hasMessageContaining("could not be installed");
  }

  @Test
  void stoppedServersSasDoNotReachTheNextServersPort() throws Exception {
    SaSet set = TestSets.set(0);
    Host stopped = resumablePcscf();
    stopped.protect(set);
    stopped.close();
    Host next = pcscf();
    assertThat(core.sh("ip xfrm state")).isNotBlank();
    next.guard(set);
    assertThat(core.sh("ip xfrm state")).isBlank();
  }
}
