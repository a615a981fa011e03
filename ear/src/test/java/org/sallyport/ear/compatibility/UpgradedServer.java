package org.sallyport.ear.compatibility;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.sallyport.core.net.Addresses;
import org.sallyport.ear.lab.Machine;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/**
 * This build, running on the data directory of a release, with no setting but those stored there.
 */
final class UpgradedServer implements AutoCloseable {
  /** Where the stored settings and SAs have the P-CSCF. */
  static final InetSocketAddress PCSCF = new InetSocketAddress(Addresses.parse("10.52.0.1"), 5062);

  private static final String ADDRESSES =
      """
      ip address add 10.52.0.1/32 dev access
      ip address add 10.52.0.2/32 dev access
      ip address add 2001:db8:52::1/128 dev access
      """;

  final Machine machine = new Machine();

  private final Path unpacked = Lab.newFile(".release");
  private final Child run;

  UpgradedServer(Path release) throws IOException {
    Files.createDirectory(unpacked);
    Child.run(
            "tar",
            "--no-same-owner",
            "-xpzf",
            release.resolve("data.tar.gz").toString(),
            "-C",
            unpacked.toString())
        .ok();
    Files.copy(unpacked.resolve("data/tls/ca.pem"), caOfRelease());
    Files.move(unpacked.resolve("data"), machine.data());
    claimForThisBoot(machine.data().resolve("ipsec/sequence-numbers"));
    machine.runThere("sh", "-ec", ADDRESSES).ok();
    Child.run("ip", "route", "replace", "10.52.0.0/24", "via", host()).ok();
    Child.run(
            "ip",
            "route",
            "replace",
            "2001:db8:52::/64",
            "via",
            Addresses.text(machine.pcscf6().getAddress()))
        .ok();
    run =
        machine
            .startThere(
                List.of(
                    "env",
                    Machine.javaOptions(host()),
                    Lab.LAUNCHER,
                    "run",
                    "--data=" + machine.data()))
            .slow();
  }

  void awaitReady() {
    run.awaitOutput("Sallyport is ready");
  }

  /** A copy that the server cannot replace. */
  Path caOfRelease() {
    return unpacked.resolve("ca.pem");
  }

  /** The address of its HTTP API. */
  String host() {
    return Addresses.text(machine.pcscf().getAddress());
  }

  /** What the release's own commands printed before it was stopped. */
  String reported(String file) throws IOException {
    return Files.readString(unpacked.resolve("reported").resolve(file));
  }

  /**
   * SAs outlive an upgrade, but neither a reboot nor a copy of this file. Its header has the boot
   * id at octet 12 and its inode at octet 56, and gets those that an upgrade in place would find.
   */
  private static void claimForThisBoot(Path file) throws IOException {
    String boot = Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip();
    long inode = (Long) Files.getAttribute(file, "unix:ino");
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.write(StandardCharsets.US_ASCII.encode(boot), 12);
      channel.write(ByteBuffer.allocate(Long.BYTES).putLong(0, inode), 56);
    }
  }

  @Override
  public void close() {
    run.close();
  }
}
