package org.sallyport.ipsec;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Port;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.esp.EspCodec;
import org.sallyport.ipsec.esp.EspCodec.Payload;
import org.sallyport.ipsec.esp.EspKeys;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.RawSocket;
import org.sallyport.ipsec.testing.Capture;
import org.sallyport.ipsec.testing.Capture.Packet;
import org.sallyport.ipsec.testing.Namespace;
import org.sallyport.ipsec.testing.TestSets;

/** A P-CSCF and a UE in new namespaces joined by a veth pair, with a capture on it. */
@Timeout(120)
abstract class TwoHosts {
  static final int UDP = 17;
  static final Duration RESTORED_WITHIN = Duration.ofSeconds(5);

  @TempDir Path directory;
  Namespace core;
  Namespace phone;
  Capture wire;

  abstract BackendChoice choice();

  @BeforeEach
  void connect() throws Exception {
    core = new Namespace();
    phone = new Namespace();
    core.connect(phone, "wire", 1500);
    core.addAddresses("wire", TestSets.PCSCF);
    phone.addAddresses("wire", TestSets.UE);
    wire = core.open(() -> new Capture("wire"));
  }

  @AfterEach
  void disconnect() throws Exception {
    phone.close();
    core.close();
  }

  Host open(Namespace namespace, Side side, SaSet... sets) throws Exception {
    Host host = Host.open(namespace, new IpsecOptions(choice(), side, null));
    for (SaSet set : sets) {
      host.protect(set);
    }
    return host;
  }

  Host pcscf(SaSet... sets) throws Exception {
    return open(core, Side.PCSCF, sets);
  }

  Host ue(SaSet... sets) throws Exception {
    return open(phone, Side.UE, sets);
  }

  Host resumablePcscf() throws Exception {
    return Host.open(core, new IpsecOptions(choice(), Side.PCSCF, directory));
  }

  List<Packet> assertOnlyEsp() {
    List<Packet> packets = wire.take();
    assertThat(packets).extracting(Packet::protocol).containsOnly(Capture.ESP);
    return packets;
  }

  /** Sends ESP from the phone's namespace with no back end, so that a test can break the rules. */
  void sendEsp(Sa sa, long sequence, Payload payload) throws Exception {
    sendRaw(
        sa,
        ByteBuffer.wrap(
            new EspCodec(new SecureRandom())
                .seal(EspKeys.of(sa), sa.spi(), sequence, sequence, payload)));
  }

  void sendRaw(Sa sa, ByteBuffer esp) throws Exception {
    phone
        .open(() -> new RawSocket(Family.of(sa.source()), RawSocket.ESP))
        .send(
            sa.source(),
            sa.destination(),
            ByteBuffer.allocateDirect(esp.remaining()).put(esp.duplicate()).flip());
  }

  /** For IPv4, where a checksum of zero means none. */
  static Payload datagram(Port from, Port to, int size) {
    ByteBuffer udp =
        ByteBuffer.allocate(8 + size).putChar((char) from.number()).putChar((char) to.number());
    return new Payload(
        UDP, udp.putChar((char) (8 + size)).putChar((char) 0).put(Traffic.message(size)).flip());
  }

  /** All that a back end may change in a namespace. */
  String footprint(Namespace namespace) throws Exception {
    return namespace.sh(
        "ip rule; ip -6 rule; ip -o link | cut -d: -f2; ip xfrm state; ip xfrm policy; cat /proc/sys/net/ipv4/conf/lo/disable_*; nft list tables 2>&1 || true");
  }
}
