package org.sallyport.ipsec.userspace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ipsec.esp.EspCodec;
import org.sallyport.ipsec.esp.EspCodec.Payload;
import org.sallyport.ipsec.esp.SaState;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.table.InstalledSas;
import org.sallyport.ipsec.table.TrafficSelector;
import org.sallyport.ipsec.testing.TestSets;

class InstalledSaTest {
  private final SaSet set = TestSets.set(0, Family.IPV4, Transform.GCM);
  private final ByteBuffer memory =
      ByteBuffer.allocateDirect(4 * SaState.BYTES).order(ByteOrder.nativeOrder());

  private EspProcessor activate(Side side) {
    InstalledSas<InstalledSa> table = new InstalledSas<>(side);
    InstalledSa.of(set, set.sas(), side, 0, index -> new SaState(memory, index * SaState.BYTES))
        .forEach(table::add);
    return new EspProcessor(table);
  }

  private static ClearPacket packet(Sa sa) {
    TrafficSelector flow = TrafficSelector.of(sa).get(0);
    return new ClearPacket(
        flow,
        new Payload(
            17,
            ByteBuffer.allocate(8)
                .putChar(0, (char) flow.sourcePort())
                .putChar(2, (char) flow.destinationPort())));
  }

  @Test
  void gcmNoncesDifferAcrossSasEvenIfSequenceNumbersStartAgain() throws IOException {
    Set<Long> nonces = new HashSet<>();
    for (int restart = 0; restart < 10; restart++) {
      memory.put(0, new byte[memory.capacity()]);
      for (Sa sa : set.sas()) {
        EspProcessor sender = activate(sa.receiver() == Side.UE ? Side.PCSCF : Side.UE);
        for (int i = 0; i < 10; i++) {
          nonces.add(
              ByteBuffer.wrap(sender.protect(packet(sa)).orElseThrow().esp())
                  .getLong(EspCodec.HEADER));
        }
      }
    }
    assertThat(nonces).hasSize(10 * 4 * 10);
  }

  @Test
  void exhaustedSaSendsNothing() {
    memory.putLong(0, 0xFFFF_FFFFL);
    assertThatThrownBy(() -> activate(Side.UE).protect(packet(set.sas().get(0))))
        .hasMessageContaining("all its sequence numbers");
  }

  @Test
  void copyFromAnotherAddressDoesNotSpendTheNumber() throws IOException {
    Sa sa = set.sas().get(0);
    byte[] esp = activate(Side.UE).protect(packet(sa)).orElseThrow().esp();
    memory.putLong(0, 0);
    EspProcessor receiver = activate(Side.PCSCF);
    assertThat(receiver.admit(Addresses.parse("192.0.2.9"), sa.destination(), ByteBuffer.wrap(esp)))
        .isEmpty();
    assertThat(receiver.admit(sa.source(), sa.destination(), ByteBuffer.wrap(esp)))
        .contains(packet(sa));
  }
}
