package org.sallyport.cli.run;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.sallyport.cli.Failure;
import org.sallyport.cli.PrivateFile;
import org.sallyport.cli.run.DoctorCommand.Check;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.PairKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.VaultKey;
import org.sallyport.tls.NodeKeys;

/** What standalone-config/cluster/cluster.cli needs before WildFly boots. */
final class ClusterSetup {
  private static final String NAME = "Cluster";

  private ClusterSetup() {}

  /** The key must be there already: one that each node made for itself would match no other's. */
  static Check check(Settings settings) {
    Path file = keyFile(settings);
    if (!Files.isReadable(file) || file.toFile().length() != VaultKey.LENGTH) {
      return new Check(
          NAME,
          false,
          true,
          file
              + " is missing or damaged, and all nodes need the same. Copy it from another node."
              + " For the first node on an empty database, make it with: (umask 077; head -c "
              + VaultKey.LENGTH
              + " /dev/urandom >"
              + file
              + ")");
    }
    return new Check(
        NAME,
        true,
        true,
        "This is " + settings.nodeName() + " of " + settings.text(SettingKeys.CLUSTER) + ".");
  }

  /** A node that ran alone on the cluster's database would change registrations unannounced. */
  static void require(Settings settings, Map<String, String> given) {
    String name = SettingKeys.CLUSTER.name();
    String last = LastRun.settings(settings.get(SettingKeys.DATA)).getOrDefault(name, "");
    if (!last.isEmpty() && !given.containsKey(name)) {
      throw new Failure(
          "The last run was in the cluster "
              + last
              + ". Name it again with --set cluster=LIST, or run alone with --set cluster=");
    }
    if (settings.isClustered() && !check(settings).good()) {
      throw new Failure(check(settings).finding());
    }
  }

  /** Writes the key stores into WildFly's base directory, and returns the system properties. */
  static Map<String, String> prepare(Settings settings, Path base) throws IOException {
    Path own = base.resolve("cluster-own.p12");
    Path named = base.resolve("cluster-named.p12");
    if (!settings.isClustered()) {
      Files.deleteIfExists(own);
      Files.deleteIfExists(named);
      return Map.of();
    }
    List<InetAddress> nodes = settings.get(SettingKeys.CLUSTER);
    NodeKeys keys = new NodeKeys(Files.readAllBytes(keyFile(settings)));
    try {
      PrivateFile.write(own, keys.keyStore(settings.get(SettingKeys.CORE_ADDRESS)));
      PrivateFile.write(named, keys.trustStore(nodes));
    } catch (GeneralSecurityException e) {
      throw new Failure("This Java cannot make Ed25519 keys, which a cluster needs.", e);
    }
    int port = settings.get(SettingKeys.CLUSTER_PORT);
    // The I- and S-CSCF of a lost node must be given up by the time that its standby serves.
    boolean hasPairs = !settings.get(PairKeys.PAIRS).isEmpty();
    long silence = hasPairs ? settings.get(PairKeys.PAIR_TIMEOUT).toMillis() : 10_000;
    return Map.of(
        "cluster.silence",
        Long.toString(silence),
        "cluster.heartbeat",
        Long.toString(silence / (hasPairs ? 8 : 5)),
        "cluster.verify",
        hasPairs ? "400" : "1000",
        "jboss.node.name",
        settings.nodeName(),
        "cluster.address",
        settings.nodeName(),
        "cluster.port",
        Integer.toString(port),
        "cluster.hosts",
        nodes.stream()
            .map(node -> Addresses.text(node) + "[" + port + "]")
            .collect(Collectors.joining(",")));
  }

  private static Path keyFile(Settings settings) {
    return settings.get(SettingKeys.DATA).resolve(KeyFile.NAME);
  }
}
