package org.sallyport.sipapp.lab;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;

/** Daemons of an installed Open5GS and their MongoDB, in the lab's network namespace. */
public final class Open5gsDaemons implements AutoCloseable {
  private static final String DIAMETER =
      """
      Identity = "%s.localdomain"; Realm = "localdomain"; ListenOn = "%s"; Port = %d;
      SecPort = 0; No_SCTP; NoRelay; TcTimer = 1;
      TLS_Cred = "%4$s", "%4$s"; TLS_CA = "%4$s";
      LoadExtension = "dict_rfc5777.fdx"; LoadExtension = "dict_mip6i.fdx";
      LoadExtension = "dict_nasreq.fdx"; LoadExtension = "dict_nas_mipv6.fdx";
      LoadExtension = "dict_dcca.fdx"; LoadExtension = "dict_dcca_3gpp.fdx";
      """;

  private static final String PEER =
      "ConnectPeer = \"%s\" { ConnectTo = \"%s\"; Port = %d; No_TLS; No_SCTP; };\n";

  private final Deque<Child> started = new ArrayDeque<>();

  public Open5gsDaemons() throws IOException {
    Path data = Files.createDirectory(Lab.newFile(".db"));
    start(
        List.of("mongod", "--dbpath=" + data, "--bind_ip=127.0.0.1", "--nounixsocket"),
        "Waiting for connections");
  }

  /** Skips the test unless these network functions, such as hss, are there. */
  public static void assumeInstalled(String... functions) {
    List<String> programs = Stream.of(functions).map(name -> "open5gs-" + name + "d").toList();
    String check =
        "for p in mongod %s; do command -v $p || exit 1; done; /usr/bin/python3 -c 'import pymongo'";
    assumeTrue(
        Child.run("sh", "-c", check.formatted(String.join(" ", programs))).status() == 0,
        "skipped: it needs "
            + String.join(", ", programs)
            + ", mongod and Debian's python3-pymongo");
  }

  /**
   * Writes a freeDiameter configuration.
   *
   * @param peers by Origin-Host, where they listen; one that only connects may have any address
   */
  public static Path diameter(
      String function, InetSocketAddress local, Map<String, InetSocketAddress> peers)
      throws IOException {
    // freeDiameter wants a certificate even if no peer uses TLS.
    String pem = Lab.newFile(".pem").toString();
    Child.run(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "rsa:2048",
            "-nodes",
            "-subj",
            "/CN=" + function + ".localdomain",
            "-keyout",
            pem,
            "-out",
            pem)
        .ok();
    StringBuilder text =
        new StringBuilder(
            DIAMETER.formatted(function, Addresses.text(local.getAddress()), local.getPort(), pem));
    peers.forEach(
        (host, at) ->
            text.append(PEER.formatted(host, Addresses.text(at.getAddress()), at.getPort())));
    return Files.writeString(Lab.newFile(".conf"), text);
  }

  /**
   * @param section the function's own part of its YAML file
   */
  public Child start(String function, String section) throws IOException {
    String yaml = "db_uri: mongodb://127.0.0.1/open5gs\nglobal: {max: {ue: 256}}\n%s: %s\n";
    Path file = Files.writeString(Lab.newFile(".yaml"), yaml.formatted(function, section));
    return start(
        List.of("open5gs-" + function + "d", "-c", file.toString()),
        function.toUpperCase(Locale.ROOT) + " initialize...done");
  }

  /** Calls a method of the collection, in Python. */
  public static void subscribers(String call) {
    Child.start(
            List.of("/usr/bin/python3"),
            "import bson, pymongo\npymongo.MongoClient('127.0.0.1').open5gs.subscribers." + call)
        .finish()
        .ok();
  }

  private Child start(List<String> command, String ready) {
    Child child = Child.start(command, "");
    started.push(child);
    try {
      child.awaitOutput(ready);
    } catch (AssertionError | RuntimeException e) {
      close();
      throw e;
    }
    return child;
  }

  @Override
  public void close() {
    started.forEach(Child::close);
  }
}
