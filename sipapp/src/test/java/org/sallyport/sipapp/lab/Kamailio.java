package org.sallyport.sipapp.lab;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sallyport.core.net.Addresses;

/** One node of Debian's Kamailio, which finds names by the lab's {@link Dns}. */
public final class Kamailio implements AutoCloseable {
  private static final Path SCRIPTS = Lab.ROOT.resolve("sipapp/src/test/resources/kamailio");

  /** Its Diameter module leaves pipes in /tmp, so it gets its own directory as that. */
  private static final String RUN =
      "mount --bind \"$1/resolv.conf\" /etc/resolv.conf && mount --bind \"$1\" /tmp && cd /tmp"
          + " && exec kamailio -DD -E -f /tmp/$2.cfg -Y /tmp -m 64 -M 8";

  private final Child process;

  /**
   * @param values for the script's words between at signs
   */
  public Kamailio(String role, InetAddress address, Map<String, String> values) throws IOException {
    Map<String, String> all = new HashMap<>(values);
    all.putAll(
        Map.of(
            "ADDRESS",
            Addresses.text(address),
            "CORE",
            Addresses.text(OpenCore.CORE),
            "DOMAIN",
            Lab.DOMAIN,
            "HERE",
            "/tmp",
            "ROLE",
            role));
    Path here = Files.createDirectory(Lab.newFile("." + role));
    for (String name : List.of(role + ".cfg", "common.cfg", "peer.xml")) {
      String text = Files.readString(SCRIPTS.resolve(name));
      for (Map.Entry<String, String> value : all.entrySet()) {
        text = text.replace("@" + value.getKey() + "@", value.getValue());
      }
      Files.writeString(here.resolve(name), text);
    }
    Child.run(
            "cp",
            "-r",
            Lab.ROOT.resolve("src/hss/src/test/kamailio/db").toString(),
            here.toString())
        .ok();
    Files.writeString(
        here.resolve("db/s_cscf"),
        "id(int,auto) name(string) s_cscf_uri(string)\n1:s:sip\\:scscf."
            + Lab.DOMAIN
            + "\\:6060\n");
    Files.writeString(
        here.resolve("resolv.conf"), "nameserver " + Addresses.text(OpenCore.PEER) + "\n");
    process =
        Child.start(
            List.of("unshare", "--mount", "sh", "-c", RUN, "sh", here.toString(), role), "");
  }

  /** Waits until it answers OPTIONS on UDP with 200, which a CSCF does once it has its HSS. */
  public Kamailio awaitServing(InetSocketAddress port) {
    try (DatagramSocket socket = new DatagramSocket(0, OpenCore.PEER);
        Peer names = new Peer(OpenCore.PEER, 0)) {
      socket.setSoTimeout(200);
      await()
          .atMost(Lab.PATIENCE)
          .ignoreException(SocketTimeoutException.class)
          .until(
              () -> {
                process.requireAlive();
                byte[] probe =
                    names
                        .request("OPTIONS", "sip:" + Addresses.hostPort(port))
                        .edit("Via", via -> via + ";rport")
                        .bytes();
                socket.send(new DatagramPacket(probe, probe.length, port));
                DatagramPacket answer = new DatagramPacket(new byte[11], 11);
                socket.receive(answer);
                return new String(answer.getData(), StandardCharsets.UTF_8).equals("SIP/2.0 200");
              });
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  @Override
  public void close() {
    process.close();
  }
}
