package org.sallyport.ipsec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchIOException;

import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.esp.WindowEdges;
import org.sallyport.ipsec.testing.TestSets;

/** What both back ends must do for a standby P-CSCF. */
abstract class PairContract extends TunnelContract {
  private final SaSet set = TestSets.set(0);

  @Test
  void aSetThatAnotherNodeHasUsedSendsOnlyItsOwnRangeAlsoAfterASuspension() throws Exception {
    Host pcscf = pcscf();
    Host ue = ue(set);
    pcscf.guard(set);
    pcscf.inside(() -> pcscf.ipsec().install(set, new SequenceRange(1 << 24, (1 << 24) + 3)));
    DatagramSocket from = pcscf.udp(pcscf.client(set));
    DatagramSocket to = ue.udp(ue.server(set));
    Traffic.pass(from, to, 1);
    pcscf.inside(() -> pcscf.ipsec().suspend(set));
    assertThat(core.call(() -> pcscf.ipsec().resume(set))).isTrue();
    Traffic.pass(from, to, 2);
    Traffic.pass(from, to, 3);

    // The kernel back end may refuse the call.
    catchIOException(() -> Traffic.send(from, ue.server(set), 4));
    Traffic.pass(pcscf.udp(pcscf.server(set)), ue.udp(ue.client(set)), 5);

    assertThat(assertOnlyEsp())
        .extracting(packet -> packet.payload().getInt(4) - (1 << 24))
        .containsExactly(1, 2, 3, 1);
  }

  @Test
  void aClosedWindowTakesNothingUpToItsEdgeAndNeverOpensAgain() throws Exception {
    Host pcscf = pcscf(set);
    DatagramSocket socket = pcscf.udp(pcscf.server(set));
    InetSocketAddress phone = new InetSocketAddress(set.ueAddress(), set.ue().portC().number());
    Sa inbound = set.sas().get(0);

    assertThat(pcscf.ipsec().closeWindows(set, new WindowEdges(100, 7))).isTrue();
    for (int sequence : List.of(99, 100, 110, 105)) {
      sendEsp(inbound, sequence, datagram(set.ue().portC(), set.pcscf().portS(), sequence));
    }
    Traffic.expect(socket, phone, 110);
    Traffic.expect(socket, phone, 105);
    assertThat(pcscf.ipsec().windowEdges(set)).contains(new WindowEdges(110, 7));

    pcscf.ipsec().closeWindows(set, new WindowEdges(108, 0));
    for (int sequence : List.of(107, 110, 111)) {
      sendEsp(inbound, sequence, datagram(set.ue().portC(), set.pcscf().portS(), sequence));
    }
    Traffic.expect(socket, phone, 111);
    assertThat(pcscf.ipsec().windowEdges(set)).contains(new WindowEdges(111, 7));
    assertThat(pcscf.ipsec().windowEdges(TestSets.set(1))).isEmpty();
    assertThat(pcscf.ipsec().closeWindows(TestSets.set(1), WindowEdges.NONE)).isFalse();
  }
}
