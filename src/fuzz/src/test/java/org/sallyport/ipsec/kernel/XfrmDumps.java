package org.sallyport.ipsec.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.sallyport.core.esp.Sa;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.table.TrafficSelector;

/** Lets the netlink target reach the readers of SAs and policies. */
public final class XfrmDumps {
  private static final XfrmOwner OWNER = new XfrmOwner(0x5A00_0001);

  private XfrmDumps() {}

  /** The kernel reports an SA and a policy in the structures that added them. */
  public static List<ByteBuffer> replies(Sa sa) {
    ByteBuffer state = XfrmState.add(sa, OWNER, 0).payload();
    assertThat(XfrmState.read(state).orElseThrow().is(sa)).isTrue();
    return List.of(
        state,
        XfrmPolicy.forFlow(TrafficSelector.of(sa).get(0), true, OWNER).require(sa).payload());
  }

  public static int readStates(Netlink netlink) throws IOException {
    return new Xfrm(netlink)
        .states(
            state -> {
              assertThat(state.owner().tag() >>> 24)
                  .as("only our own may be touched")
                  .isEqualTo(0x5A);
              state.keys().values().stream()
                  .filter(key -> key.bytes().length >= 16)
                  .forEach(key -> assertThat(state.keys().toString()).doesNotContain(key.hex()));
              return true;
            })
        .size();
  }

  public static void readPolicies(Netlink netlink) throws IOException {
    for (XfrmPolicy policy : new Xfrm(netlink).policies(any -> true)) {
      assertThat(policy.owner().tag() >>> 24).as("only our own may be touched").isEqualTo(0x5A);
      assertThat(XfrmPolicy.read(policy.block().payload())).isEqualTo(policy);
    }
  }
}
