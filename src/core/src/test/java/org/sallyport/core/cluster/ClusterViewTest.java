package org.sallyport.core.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.NodeRole;

class ClusterViewTest {
  private static final InetAddress A = Addresses.parse("192.0.2.1");
  private static final InetAddress B = Addresses.parse("192.0.2.2");
  private static final InetAddress C = Addresses.parse("192.0.2.3");
  private static final Set<NodeRole> SCSCF = Set.of(NodeRole.SCSCF);
  private static final ClusterView ALL = new ClusterView(Map.of(A, SCSCF, B, SCSCF, C, SCSCF));
  private static final ClusterView WITHOUT_C =
      new ClusterView(Map.of(A, SCSCF, B, SCSCF, C, Set.of(NodeRole.HSS)));
  private static final List<String> USERS =
      IntStream.range(0, 3000).mapToObj("00101%010d@ims.test"::formatted).toList();

  @Test
  void consecutiveUsersAreSpreadEvenly() {
    for (InetAddress node : List.of(A, B, C)) {
      assertThat(USERS.stream().filter(user -> first(ALL, user).equals(node)).count())
          .isBetween(900L, 1100L);
    }
  }

  @Test
  void whenANodeGoesOnlyItsUsersMove() {
    assertThat(USERS.stream().filter(user -> !first(ALL, user).equals(first(WITHOUT_C, user))))
        .containsExactlyElementsOf(
            USERS.stream().filter(user -> first(ALL, user).equals(C)).toList());
  }

  @Test
  void aPreferredNodeComesFirstOnlyIfItHasTheRole() {
    assertThat(USERS).allMatch(user -> ALL.preferring(C, NodeRole.SCSCF, user).get(0).equals(C));
    assertThat(WITHOUT_C.preferring(C, NodeRole.SCSCF, "")).containsExactlyInAnyOrder(A, B);
  }

  private static InetAddress first(ClusterView view, String user) {
    return view.ranked(NodeRole.SCSCF, user).get(0);
  }
}
