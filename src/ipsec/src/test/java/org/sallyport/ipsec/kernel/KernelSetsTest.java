package org.sallyport.ipsec.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.Inet4Address;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Addresses;
import org.sallyport.ipsec.linux.Errno;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.linux.NetlinkReplies;
import org.sallyport.ipsec.linux.NetlinkRequest;
import org.sallyport.ipsec.nat.TunnelSockets;
import org.sallyport.ipsec.table.InstalledSas;
import org.sallyport.ipsec.testing.TestSets;

class KernelSetsTest {
  /** Four SAs, the ICMP block and four policies. */
  private static final int WRITES = 9;

  private final FakeKernel kernel = new FakeKernel();
  private final InstalledSas<KernelSets.KernelSa> table = new InstalledSas<>(Side.PCSCF);
  private final KernelSets sets =
      new KernelSets(
          new Xfrm(kernel),
          new XfrmOwner(0x5A00_0001),
          table,
          new TunnelSockets(Side.PCSCF, socket -> {}));
  private final SaSet set = TestSets.set(0);

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, WRITES})
  void failedWriteRollsBackTheWholeSet(int failing) throws IOException {
    kernel.writesUntilFailure = failing;
    assertThatThrownBy(() -> sets.install(set, set.sas())).isInstanceOf(Errno.class);
    assertThat(kernel.held).isEmpty();
    assertThat(table.ids()).isEmpty();
    sets.install(set, set.sas());
    assertThat(kernel.held).hasSize(WRITES);
  }

  @Test
  void rollbackSparesWhatAnotherSetOfThePhoneNeeds() throws IOException {
    sets.install(set, set.sas());
    Set<Object> before = Set.copyOf(kernel.held);
    SaSet next = TestSets.set(1);
    kernel.writesUntilFailure = WRITES - 1;
    assertThatThrownBy(() -> sets.install(next, next.sas())).isInstanceOf(Errno.class);
    assertThat(kernel.held).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 5, WRITES})
  void failedRemovalCanBeTriedAgain(int failing) throws IOException {
    sets.install(set, set.sas());
    kernel.writesUntilFailure = failing;
    assertThatThrownBy(() -> sets.remove(table.rowsOf(set))).isInstanceOf(Errno.class);
    sets.remove(table.rowsOf(set));
    assertThat(kernel.held).isEmpty();
  }

  @Test
  void setsAreResumedThoughALockedDownKernelReportsNoKeys() throws IOException {
    for (SaSet each : TestSets.all()) {
      LockedDownKernel lockedDown = new LockedDownKernel();
      restarted(lockedDown).install(each, each.sas());

      SaSet elsewhere =
          new SaSet(
              Addresses.parse(
                  each.ueAddress() instanceof Inet4Address ? "192.0.2.9" : "2001:db8::9"),
              each.ue(),
              each.pcscfAddress(),
              each.pcscf(),
              each.transform(),
              each.keys());
      assertThat(restarted(lockedDown).resume(elsewhere, elsewhere.sas())).isFalse();
      assertThat(restarted(lockedDown).resume(each, each.sas()))
          .as("%s", each.transform())
          .isTrue();
    }
  }

  @Test
  void aSetThatWasLeftOnlyForItsFarewellIsNotResumed() throws IOException {
    LockedDownKernel kept = new LockedDownKernel();
    restarted(kept).install(set, set.sas(), XfrmState.Start.FAREWELL);

    assertThat(restarted(kept).resume(set, set.sas())).isFalse();
  }

  private static KernelSets restarted(Netlink kernel) {
    return new KernelSets(
        new Xfrm(kernel),
        new XfrmOwner(0x5A80_0001),
        new InstalledSas<>(Side.PCSCF),
        new TunnelSockets(Side.PCSCF, socket -> {}));
  }

  /** Reports each SA as it was added, with zeros in place of its keys. */
  private static final class LockedDownKernel implements Netlink {
    private static final Map<Integer, Integer> KEY_OFFSETS = Map.of(2, 68, 18, 72, 20, 72);

    private final Map<ByteBuffer, ByteBuffer> states = new HashMap<>();

    @Override
    public void exchange(NetlinkRequest request, Consumer<ByteBuffer> replies) {
      ByteBuffer payload = request.payload();
      if (request.type() == 16) {
        KEY_OFFSETS.forEach(
            (type, offset) ->
                NetlinkReplies.attribute(payload, 224, type)
                    .ifPresent(
                        algorithm -> algorithm.put(offset, new byte[algorithm.limit() - offset])));
        states.put(payload.slice(56, 20), payload);
      } else if (request.type() == 18) {
        Optional.ofNullable(states.get(payload.slice(0, 20))).ifPresent(replies);
      }
    }

    @Override
    public void close() {}
  }

  private static final class FakeKernel implements Netlink {
    private static final int ENOMEM = 12;

    final Set<Object> held = new HashSet<>();
    int writesUntilFailure;

    @Override
    public void exchange(NetlinkRequest request, Consumer<ByteBuffer> replies) throws Errno {
      if (--writesUntilFailure == 0) {
        throw new Errno(request.action(), ENOMEM, "");
      }
      ByteBuffer payload = request.payload();
      // An SA is known by its destination and SPI; a policy by its selector and direction.
      boolean present =
          switch (request.type()) {
            case 16 -> held.add(payload.slice(56, 20));
            case 17 -> held.remove(payload.slice(0, 20));
            case 25 -> held.add(List.of(payload.slice(0, 56), payload.get(160)));
            case 20 -> held.remove(List.of(payload.slice(0, 56), payload.get(60)));
            default -> throw new AssertionError(request.action());
          };
      if (!present) {
        throw new Errno(request.action(), Errno.ENOENT, "");
      }
    }

    @Override
    public void close() {}
  }
}
