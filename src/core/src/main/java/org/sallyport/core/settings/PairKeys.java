package org.sallyport.core.settings;

import java.net.InetAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The settings for a standby P-CSCF. {@link SettingKeys} includes them. */
public final class PairKeys {
  public static final Setting<List<PcscfPair>> PAIRS =
      new Setting<>(
          "pairs",
          "",
          "The nodes that stand by for each other as one P-CSCF, each pair as ADDRESS=NODE+NODE. ADDRESS is that P-CSCF's address in the core.",
          Parsers.list(PcscfPair::parse));

  public static final Setting<Duration> PAIR_TIMEOUT =
      new Setting<>(
          "pair-timeout",
          "2",
          "How long a node may be silent before its standby takes over, in seconds.",
          Parsers.seconds(2, 60));

  public static final Setting<Integer> PAIR_REAUTHENTICATION_RATE =
      new Setting<>(
          "pair-reauthentication-rate",
          "50",
          "How many phones a second are authenticated again after a takeover.",
          Parsers.number(1, 1000));

  static final List<Setting<?>> ALL = List.of(PAIRS, PAIR_TIMEOUT, PAIR_REAUTHENTICATION_RATE);

  private PairKeys() {}

  static void check(Settings settings) {
    List<InetAddress> cluster = settings.get(SettingKeys.CLUSTER);
    Set<InetAddress> named = new HashSet<>();
    for (PcscfPair pair : settings.get(PAIRS)) {
      Consistency.require(
          cluster.containsAll(pair.nodes()),
          "The setting pairs names a node that the setting cluster lacks: " + pair + ".");
      Consistency.require(
          !cluster.contains(pair.address())
              && pair.address().getClass() == cluster.get(0).getClass(),
          "The address of the pair " + pair + " must be a free one on the nodes' network.");
      Consistency.require(
          named.add(pair.address()) && pair.nodes().stream().allMatch(named::add),
          "The setting pairs names one address in two pairs.");
    }
    if (settings.pair().isPresent()) {
      Consistency.require(
          !settings.allows(AccessMechanism.TLS)
              || settings.get(SettingKeys.TLS_CERTIFICATE).isPresent()
              || settings.get(SettingKeys.TLS_KEY_STORE).isPresent(),
          "Both nodes of a pair must show phones the same certificate, and each has its own lab CA. Set tls-certificate.");
      Consistency.require(
          settings.runs(NodeRole.PCSCF), "This node is in a pair, so it needs the role pcscf.");
      Consistency.require(
          settings.get(SettingKeys.LISTEN).stream()
              .noneMatch(address -> address.isLoopbackAddress() || cluster.contains(address)),
          "The nodes of a pair share their listen addresses. Give both the same free ones, on the phones' network.");
    }
  }
}
