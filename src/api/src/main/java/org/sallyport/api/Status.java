package org.sallyport.api;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.cluster.PairStatus;
import org.sallyport.core.net.PeerStatus;

/**
 * How the server is doing.
 *
 * @param ready whether a phone can register now
 * @param serving for each of its roles and for the database, whether it serves
 * @param cluster for each named node, the roles that it serves in now
 * @param refusals how often each reason code has occurred since the start
 * @param hostFaults what is wrong with the host's network, in sentences
 * @param hops those of the setting routes
 * @param homeNetwork null unless the P-CSCF stands before another core
 * @param applications the names of the SIP applications that run
 * @param pair null unless this node is in a P-CSCF pair
 */
public record Status(
    boolean ready,
    Map<String, Boolean> serving,
    Map<String, List<String>> cluster,
    String domain,
    List<String> listen,
    Backend backend,
    Hss hss,
    long subscribers,
    long registrations,
    long saSets,
    Map<String, Long> refusals,
    List<String> hostFaults,
    Calls calls,
    List<PeerStatus> hops,
    @Nullable PeerStatus homeNetwork,
    List<String> applications,
    @Nullable PairStatus pair) {
  /** The roles that keep the server from being ready, for a sentence. */
  public String notServing() {
    Stream<String> parts =
        serving.entrySet().stream().filter(role -> !role.getValue()).map(Map.Entry::getKey);
    return Stream.concat(parts, hostFaults.isEmpty() ? Stream.empty() : Stream.of("network"))
        .collect(Collectors.joining(", "));
  }

  /**
   * The HSS that this node uses.
   *
   * @param connections best first; none if the node has no I- or S-CSCF
   */
  public record Hss(boolean builtIn, List<PeerStatus> connections) {}

  /**
   * The P-CSCF's calls.
   *
   * @param legs the phones' dialogs in them
   * @param policySessions those that are open, or have yet to be closed
   * @param policyFunctions by rx or n5
   */
  public record Calls(
      int inProgress, int legs, int policySessions, Map<String, PeerStatus> policyFunctions) {}

  /** Who does ESP, and why it was chosen. */
  public record Backend(String name, String why) {}
}
