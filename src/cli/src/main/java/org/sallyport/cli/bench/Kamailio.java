package org.sallyport.cli.bench;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.sallyport.cli.Failure;
import org.sallyport.cli.demo.DemoNetwork;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Group;

/** Debian's Kamailio as P-, I- and S-CSCF, beside our core and on other ports. */
final class Kamailio implements AutoCloseable {
  static final InetSocketAddress PCSCF = new InetSocketAddress(DemoNetwork.CORE, 5160);

  private static final Path SCHEMA =
      Path.of("/usr/share/doc/kamailio/examples/ims/scscf/CxDataType_Rel7.xsd");
  private static final List<String> FILES =
      List.of(
          "common.cfg",
          "dialog.cfg",
          "pcscf.cfg",
          "icscf.cfg",
          "scscf.cfg",
          "db/active_watchers",
          "db/nds_trusted_domains",
          "db/presentity",
          "db/s_cscf",
          "db/s_cscf_capabilities",
          "db/version",
          "db/watchers");

  /** Its Diameter module leaves pipes in /tmp, so it gets its own directory as that. */
  private static final String SCRIPT =
      "mount --bind \"$1\" /tmp && mkdir /tmp/$2 && cd /tmp"
          + " && exec kamailio -DD -E -f /tmp/$2.cfg -Y /tmp/$2 -m 1024 -M 16";

  /** The default memory manager, qm, is for finding faults. With tlsf, the S-CSCF deadlocks. */
  private static final String TUNED = " -A TUNED -x fm";

  private static final Duration START_LIMIT = Duration.ofSeconds(90);

  private final boolean tuned;
  private final List<Daemon> nodes = new ArrayList<>();

  /** The HSS must serve already. */
  Kamailio(Bench bench) throws IOException {
    tuned = !bench.options().untuned;
    Path directory = bench.work().resolve("kamailio");
    Files.createDirectories(directory.resolve("db"));
    for (String name : FILES) {
      Files.writeString(directory.resolve(name), resource(name));
    }
    for (String role : List.of("icscf", "scscf")) {
      Files.writeString(
          directory.resolve(role + ".xml"), resource("peer.xml").replace("ROLE", role));
    }
    String script = SCRIPT + (tuned ? TUNED : "");
    for (String role : List.of("scscf", "icscf", "pcscf")) {
      List<String> command =
          List.of("unshare", "--mount", "sh", "-c", script, "sh", directory.toString(), role);
      nodes.add(new Daemon(bench.network(), command, directory.resolve(role + ".log")));
    }
  }

  /** Fails unless it is installed, and with the schema if that is needed. */
  static String version(boolean needsSchema) throws IOException, InterruptedException {
    if (needsSchema && !Files.exists(SCHEMA)) {
      throw new Failure(
          "Kamailio's S-CSCF needs "
              + SCHEMA
              + ". Let dpkg install /usr/share/doc, and run: apt-get reinstall kamailio");
    }
    return DemoNetwork.run("kamailio", "-v")
        .lines()
        .findFirst()
        .orElse("")
        .replace("version: ", "")
        .strip();
  }

  /**
   * It prints nothing when its Cx links are up, so phones try until one is registered. Those that
   * come too soon may get no answer, and are not waited for.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  void awaitServing(Group phones) throws InterruptedException {
    Instant limit = Instant.now().plus(START_LIMIT);
    while (phones.registered() == 0) {
      nodes.forEach(Daemon::requireAlive);
      if (Instant.now().isAfter(limit)) {
        throw new Failure(
            "Kamailio registers no phone. " + Loads.whyNot(phones.run(Activity.REGISTER, 1, 1)));
      }
      phones.offer(Activity.REGISTER, 1, 1);
      TimeUnit.SECONDS.sleep(1);
    }
  }

  /** A sentence for the list of differences. */
  String tuning() {
    return tuned
        ? "Kamailio is tuned: 16,384 slots in its tables of contacts, users, vectors and dialogs, the memory manager fm, no schema check, and no log line for each request."
        : "Kamailio is untuned: it has its default hash sizes and memory manager, and checks each user profile against 3GPP's schema.";
  }

  /** Of all processes of the three nodes. */
  long cpuMs() {
    return nodes.stream().mapToLong(Daemon::cpuMs).sum();
  }

  @Override
  public void close() {
    nodes.forEach(Daemon::kill);
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = Kamailio.class.getResourceAsStream("kamailio/" + name)) {
      return new String(Objects.requireNonNull(in, name).readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
