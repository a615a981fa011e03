package org.sallyport.ipsec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchIOException;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ipsec.esp.EspCodec.Payload;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.testing.Capture;
import org.sallyport.ipsec.testing.Capture.Packet;
import org.sallyport.ipsec.testing.Commands;
import org.sallyport.ipsec.testing.TestSets;

/** What both back ends must do. {@link IpsecContractIT} runs it for each. */
abstract class IpsecContract extends PairContract {
  private final SaSet set = TestSets.set(0);

  @Test
  void everyTransformCarriesUdpAndTcpOnBothIpVersions() throws Exception {
    Host pcscf = pcscf();
    Host ue = ue();
    for (SaSet each : TestSets.all()) {
      pcscf.protect(each);
      ue.protect(each);
      Traffic.udp(ue, pcscf, each);
      Traffic.udp(pcscf, ue, each);
      assertThat(assertOnlyEsp()).anyMatch(Packet::isFragment);
      Traffic.tcp(ue, pcscf, each);
      Traffic.tcp(pcscf, ue, each);
      assertThat(assertOnlyEsp()).noneMatch(Packet::isFragment);
    }
  }

  @Test
  void release5SaCarriesBothPairsOfPorts() throws Exception {
    SaSet old =
        new SaSet(
            set.ueAddress(),
            oneSpi(set.ue()),
            set.pcscfAddress(),
            oneSpi(set.pcscf()),
            set.transform(),
            set.keys());
    Host pcscf = pcscf(old);
    Host ue = ue(old);
    Traffic.udp(ue, pcscf, old);
    Traffic.tcp(pcscf, ue, old);
    assertOnlyEsp();
    assertThat(pcscf.ipsec().list()).hasSize(2);
  }

  private static SaEnd oneSpi(SaEnd end) {
    return new SaEnd(end.spiS(), end.spiS(), end.portC(), end.portS());
  }

  @ParameterizedTest
  @EnumSource
  void guardedPortNeitherHearsNorSendsClearText(Family family) throws Exception {
    SaSet unused = TestSets.set(0, family, Transform.GCM);
    Host pcscf = pcscf();
    Host ue = ue();
    DatagramSocket guarded = pcscf.udp(pcscf.server(unused));
    DatagramSocket open = pcscf.udp(new InetSocketAddress(unused.pcscfAddress(), 5060));
    DatagramSocket outside = ue.udp(ue.client(unused));
    Traffic.pass(outside, guarded, 1);
    pcscf.guard(unused);
    wire.take();

    Traffic.send(outside, pcscf.server(unused), 2);
    Traffic.send(outside, pcscf.server(unused), 2048);
    Traffic.send(outside, pcscf.client(unused), 3);
    Traffic.send(open, pcscf.server(unused), 4);
    // The kernel back end refuses the call; the other drops the datagram.
    catchIOException(() -> Traffic.send(guarded, ue.client(unused), 5));
    SocketChannel tcp = phone.open(SocketChannel::open);
    tcp.configureBlocking(false);
    tcp.connect(pcscf.server(unused));
    tcp.close();
    Traffic.pass(outside, open, 6);
    Traffic.pass(open, outside, 7);
    // The UE's five UDP packets and its SYN, and the answer from port 5060: no RST and no ICMP.
    assertThat(wire.take())
        .extracting(Packet::protocol)
        .containsExactly(UDP, UDP, UDP, UDP, 6, UDP, UDP);

    pcscf.inside(() -> pcscf.ipsec().release(unused.pcscfAddress(), unused.pcscf().portS()));
    Traffic.pass(outside, guarded, 8);
    Traffic.pass(guarded, outside, 9);
  }

  @ParameterizedTest
  @EnumSource
  void closedPortIsRefusedInsideEspOrNotAtAll(Family family) throws Exception {
    SaSet each = TestSets.set(0, family, Transform.GCM);
    Host pcscf = pcscf(each);
    Host ue = ue(each);
    Traffic.send(ue.udp(ue.client(each)), pcscf.server(each), 100);
    assertThatThrownBy(() -> ue.dial(ue.client(each), pcscf.server(each)))
        .hasMessageContaining("refused");
    assertOnlyEsp();
  }

  @Test
  void saCarriesOnlyItsOwnPortsAndNoDummy() throws Exception {
    SaSet other = TestSets.set(1);
    Host pcscf = pcscf(set, other);
    DatagramSocket own = pcscf.udp(pcscf.server(set));
    DatagramSocket others = pcscf.udp(pcscf.server(other));
    DatagramSocket open = pcscf.udp(new InetSocketAddress(set.pcscfAddress(), 5060));
    Sa sa = set.sas().get(0);
    sendEsp(sa, 1, datagram(other.ue().portC(), other.pcscf().portS(), 1));
    sendEsp(sa, 2, datagram(set.ue().portS(), set.pcscf().portS(), 2));
    sendEsp(sa, 3, datagram(set.ue().portC(), new ServerPort(5060), 3));
    sendEsp(sa, 4, new Payload(59, datagram(set.ue().portC(), set.pcscf().portS(), 4).octets()));
    sendEsp(sa, 5, datagram(set.ue().portC(), set.pcscf().portS(), 5));
    sendEsp(other.sas().get(0), 1, datagram(other.ue().portC(), other.pcscf().portS(), 6));
    Host ue = ue();
    Traffic.expect(own, ue.client(set), 5);
    Traffic.expect(others, ue.client(other), 6);
    Traffic.pass(ue.udp(ue.client(set)), open, 7);
  }

  @Test
  void replayWindowIs64Wide() throws Exception {
    Host pcscf = pcscf(set);
    DatagramSocket socket = pcscf.udp(pcscf.server(set));
    for (int sequence : List.of(100, 100, 36, 37, 37, 101)) {
      sendEsp(
          set.sas().get(0), sequence, datagram(set.ue().portC(), set.pcscf().portS(), sequence));
    }
    for (int sequence : List.of(100, 37, 101)) {
      Traffic.expect(
          socket, new InetSocketAddress(set.ueAddress(), set.ue().portC().number()), sequence);
    }
    assertThat(pcscf.ipsec().counters(set.ids().get(0))).contains(new SaCounters(3, 0, 3));
  }

  @Test
  void countersTellSilenceFromWrongKeys() throws Exception {
    Host pcscf = pcscf(set);
    Host ue = ue(TestSets.withOtherKeys(set));
    SaId id = set.ids().get(0);
    assertThat(pcscf.ipsec().counters(id)).contains(new SaCounters(0, 0, 0));
    Traffic.send(ue.udp(ue.client(set)), pcscf.server(set), 100);
    await()
        .untilAsserted(
            () -> assertThat(pcscf.ipsec().counters(id)).contains(new SaCounters(0, 1, 0)));
    assertThat(ue.ipsec().counters(id)).contains(new SaCounters(1, 0, 0));
    assertThat(pcscf.ipsec().counters(TestSets.set(1).ids().get(0))).isEmpty();
  }

  @Test
  void dropsAreCountedByCauseAndOutliveTheirSa() throws Exception {
    Host pcscf = pcscf(set);
    Payload payload = datagram(set.ue().portC(), set.pcscf().portS(), 1);
    for (int sequence = 1; sequence <= 2; sequence++) {
      sendEsp(TestSets.withOtherKeys(set).sas().get(0), sequence, payload);
    }
    for (int copy = 0; copy < 4; copy++) {
      sendEsp(set.sas().get(0), 1, payload);
    }
    await()
        .untilAsserted(
            () -> assertThat(core.call(pcscf.ipsec()::drops)).contains(new EspDrops(0, 2, 3)));

    pcscf.ipsec().remove(set);
    sendEsp(set.sas().get(0), 2, payload);

    await()
        .untilAsserted(
            () -> assertThat(core.call(pcscf.ipsec()::drops)).contains(new EspDrops(1, 2, 3)));
  }

  @Test
  void clashingSetIsRefusedAndCannotRemoveTheFirst() throws Exception {
    Host pcscf = pcscf(set);
    Ipsec ipsec = pcscf.ipsec();
    SaSet next = TestSets.set(1);
    SaEnd uePorts =
        new SaEnd(next.ue().spiC(), next.ue().spiS(), set.ue().portC(), set.ue().portS());
    SaEnd ourPorts =
        new SaEnd(
            next.pcscf().spiC(), next.pcscf().spiS(), set.pcscf().portC(), set.pcscf().portS());
    SaSet samePorts =
        new SaSet(
            set.ueAddress(), uePorts, set.pcscfAddress(), ourPorts, set.transform(), set.keys());
    assertThatThrownBy(() -> ipsec.install(next)).hasMessageContaining("not guarded");
    assertThatThrownBy(() -> ipsec.install(samePorts)).hasMessageContaining("Another SA carries");
    assertThatThrownBy(() -> ipsec.install(TestSets.withOtherKeys(set)))
        .hasMessageContaining("exists already");
    assertThatThrownBy(() -> ipsec.guard(Addresses.parse("0.0.0.0"), set.pcscf().portS()))
        .hasMessageContaining("own addresses");
    ipsec.remove(samePorts);
    ipsec.remove(TestSets.withOtherKeys(set));
    assertThat(ipsec.list()).containsExactlyInAnyOrderElementsOf(set.ids());
    Traffic.udp(ue(set), pcscf, set);
  }

  @Test
  void removeFirstSendsWhatWasWritten() throws Exception {
    Host pcscf = pcscf();
    Host ue = ue();
    pcscf.guard(set);
    ue.guard(set);
    DatagramSocket from = pcscf.udp(pcscf.server(set));
    DatagramSocket to = ue.udp(ue.client(set));
    for (int round = 0; round < 20; round++) {
      pcscf.ipsec().install(set);
      ue.ipsec().install(set);
      for (int size = 1; size <= 20; size++) {
        Traffic.send(from, ue.client(set), size);
      }
      pcscf.ipsec().remove(set);
      for (int size = 1; size <= 20; size++) {
        Traffic.expect(to, pcscf.server(set), size);
      }
      ue.ipsec().remove(set);
    }
    assertThat(pcscf.ipsec().list()).isEmpty();
  }

  @Test
  void setSurvivesKillWithItsSequenceNumbersAndReplayWindow() throws Exception {
    Host ue = ue(set);
    DatagramSocket near = ue.udp(ue.client(set));
    InetSocketAddress server =
        new InetSocketAddress(set.pcscfAddress(), set.pcscf().portS().number());
    Process holder =
        core.call(
            () ->
                Commands.builder(
                        Commands.java(
                            List.of(), Holder.class, choice().name(), directory.toString()))
                    .start());
    try (BufferedReader output = holder.inputReader()) {
      assertThat(output.readLine()).isEqualTo("ready");
      assertThatThrownBy(this::resumablePcscf).hasMessageContaining("another process uses");
      Traffic.send(near, server, 1);
      Traffic.expect(near, server, 1);
    } finally {
      holder.destroyForcibly().waitFor();
    }
    ByteBuffer first = assertOnlyEsp().get(0).payload();

    Host pcscf = resumablePcscf();
    pcscf.guard(set);
    assertThat(pcscf.ipsec().resume(TestSets.withOtherKeys(set))).isFalse();
    assertThat(pcscf.ipsec().resume(set)).isTrue();
    pcscf.inside(pcscf.ipsec()::removeOrphans);
    DatagramSocket far = pcscf.udp(server);
    sendRaw(set.sas().get(0), first);
    Traffic.pass(near, far, 2);
    Traffic.pass(far, near, 3);
    assertThat(pcscf.ipsec().counters(set.ids().get(0))).contains(new SaCounters(2, 0, 1));
  }

  @Test
  void lostSetSendsBeyondItsOldNumbersAndAcceptsNothing() throws Exception {
    Host ue = ue(set);
    DatagramSocket near = ue.udp(ue.client(set));
    Host pcscf = pcscf(set);
    DatagramSocket far = pcscf.udp(pcscf.server(set));
    Traffic.pass(far, near, 1);
    Traffic.pass(near, far, 2);
    pcscf.ipsec().remove(set);
    wire.take();

    pcscf.ipsec().installForFarewell(set);

    Traffic.pass(far, near, 3);
    assertThat(assertOnlyEsp().get(0).payload().slice().getInt(4)).isEqualTo(0xFFFF_0000);
    for (long sequence : List.of(1L, 2L, 0xFFFF_FFFEL, 0xFFFF_FFFFL)) {
      sendEsp(set.sas().get(0), sequence, datagram(set.ue().portC(), set.pcscf().portS(), 4));
    }
    await()
        .untilAsserted(
            () ->
                assertThat(pcscf.ipsec().counters(set.ids().get(0)))
                    .contains(new SaCounters(0, 0, 4)));
  }

  @Test
  void aSuspendedSetMakesWayAndGoesOnWithItsSequenceNumbers() throws Exception {
    Host pcscf = pcscf(set);
    Host ue = ue(set);
    Traffic.udp(ue, pcscf, set);
    SaSet newcomer =
        new SaSet(
            set.ueAddress(),
            set.ue(),
            set.pcscfAddress(),
            new SaEnd(new Spi(70_001), new Spi(70_002), set.pcscf().portC(), set.pcscf().portS()),
            set.transform(),
            set.keys());

    pcscf.inside(() -> pcscf.ipsec().suspend(set));
    pcscf.protect(newcomer);
    assertThat(pcscf.ipsec().list()).containsExactlyInAnyOrderElementsOf(newcomer.ids());
    pcscf.inside(() -> pcscf.ipsec().remove(newcomer));
    assertThat(core.call(() -> pcscf.ipsec().resume(set))).isTrue();

    Sa inbound = set.sas().get(0);
    sendEsp(inbound, 1, datagram(set.ue().portC(), set.pcscf().portS(), 7));
    Traffic.udp(ue, pcscf, set);
    assertThat(pcscf.ipsec().counters(inbound.id()).orElseThrow().replays()).isEqualTo(1);

    pcscf.inside(() -> pcscf.ipsec().suspend(set));
    pcscf.inside(() -> pcscf.ipsec().remove(set));
    assertThat(pcscf.ipsec().resume(set)).isFalse();
  }

  @Test
  void whatIsNotResumedGoesAndLeavesNoTrace() throws Exception {
    String before = footprint(core).replaceAll("(?m)^[01]$", "");
    List<SaSet> sets = List.of(set, TestSets.set(1), TestSets.set(2));
    Host first = resumablePcscf();
    for (SaSet each : sets) {
      first.protect(each);
    }
    first.close();
    assertThatThrownBy(first.ipsec()::list).hasMessageContaining("closed");

    Host second = resumablePcscf();
    for (SaSet each : sets) {
      second.guard(each);
    }
    assertThat(second.ipsec().resume(set)).isTrue();
    second.ipsec().remove(sets.get(1));
    assertThat(second.ipsec().resume(sets.get(1))).isFalse();
    second.inside(second.ipsec()::removeOrphans);
    assertThat(second.ipsec().resume(sets.get(2))).isFalse();
    assertThat(second.ipsec().list()).containsExactlyInAnyOrderElementsOf(set.ids());
    second.ipsec().remove(set);
    second.close();
    // The sysctls of lo are put back only by the process that changed them.
    assertThat(footprint(core).replaceAll("(?m)^[01]$", "")).isEqualTo(before);
  }

  @Test
  void bothSidesShareOneNamespaceAndLeaveItClean() throws Exception {
    String before = footprint(core);
    Host pcscf = pcscf();
    Host ue = open(core, Side.UE);
    wire = core.open(() -> new Capture("lo"));
    int number = 0;
    for (InetAddress local :
        TestSets.addresses("127.0.0.1", "198.51.100.1", "2001:db8:1::1", "::1")) {
      SaSet each = TestSets.set(number++, local, local, Transform.SHA2_AES);
      pcscf.protect(each);
      ue.protect(each);
      Traffic.udp(ue, pcscf, each);
      Traffic.tcp(pcscf, ue, each);
      assertThat(pcscf.ipsec().counters(each.ids().get(0)).orElseThrow().packets())
          .isGreaterThanOrEqualTo(Traffic.SIZES.size());
      // User space delivers to ::1 through lo, where the capture sees it decrypted.
      if (!local.equals(Addresses.parse("::1"))) {
        assertOnlyEsp();
      }
    }
    ue.inside(ue.ipsec()::removeOrphans);
    ue.close();
    assertThat(pcscf.ipsec().list()).hasSize(4 * number);
    pcscf.close();
    assertThat(footprint(core)).isEqualTo(before);
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("sallyport"));
  }

  @Test
  void missingPrivilegeIsNamed() throws Exception {
    List<String> unprivileged =
        List.of("setpriv", "--bounding-set=-net_admin", "--inh-caps=-net_admin");
    assertThat(
            core.call(
                () ->
                    Commands.run(
                        Commands.java(
                            unprivileged, Holder.class, choice().name(), directory.toString()))))
        .contains("CAP_NET_ADMIN")
        .hasLineCount(1);
  }
}
