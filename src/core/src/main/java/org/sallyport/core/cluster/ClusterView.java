package org.sallyport.core.cluster;

import java.net.InetAddress;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sallyport.core.settings.NodeRole;

/** The live nodes by their core addresses, each with the roles that it serves in now. */
public record ClusterView(Map<InetAddress, Set<NodeRole>> nodes) {
  /** That of a server outside any cluster. */
  public static final ClusterView NONE = new ClusterView(Map.of());

  public ClusterView {
    nodes = Map.copyOf(nodes);
  }

  public Set<NodeRole> roles(InetAddress node) {
    return nodes.getOrDefault(node, Set.of());
  }

  public boolean has(NodeRole role) {
    return nodes.values().stream().anyMatch(roles -> roles.contains(role));
  }

  /**
   * The nodes in a role, in an order that depends on the key and that all nodes agree on. When one
   * comes or goes, only the keys for which it stands first move (rendezvous hashing).
   */
  public List<InetAddress> ranked(NodeRole role, String key) {
    return nodes.keySet().stream()
        .filter(node -> roles(node).contains(role))
        .sorted(Comparator.comparingLong(node -> weight(node, key)))
        .toList();
  }

  /** The same, but with this node first if it is among them. */
  public List<InetAddress> preferring(InetAddress first, NodeRole role, String key) {
    return ranked(role, key).stream()
        .sorted(Comparator.comparing(node -> !node.equals(first)))
        .toList();
  }

  /** SplitMix64's finaliser: like addresses and like IMPIs must not give like weights. */
  private static long weight(InetAddress node, String key) {
    long mixed = ((long) Arrays.hashCode(node.getAddress()) << 32) + key.hashCode();
    mixed = (mixed ^ (mixed >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 31);
  }
}
