package org.sallyport.sipapp.flow.limits;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;

/** The size of accounting, and its replay. */
@LabTest("radius-timestamps=true" + EarlyIms.SETTINGS)
class RadiusLimitsIT {
  private static final InetSocketAddress GATEWAY = new InetSocketAddress("10.45.0.254", 0);
  private static final InetSocketAddress HSS = new InetSocketAddress(Lab.SERVER_V4, 1813);
  private static final int START = 1;
  private static final int STOP = 2;

  private final Lab lab = Lab.get();
  private final MadeUpSim sim = lab.newSubscriber();
  private final InetAddress address = lab.newAddress();

  @Test
  void aRequestHasAtMost4096Octets() throws Exception {
    long before = lab.refusals("radius-too-large");
    try (DatagramSocket socket = new DatagramSocket(GATEWAY)) {
      socket.send(request(START, Instant.now(), 4097));
    }
    Lab.eventually(() -> assertThat(lab.refusals("radius-too-large")).isEqualTo(before + 1));
    assertThat(isBound()).isFalse();
    confirm(request(START, Instant.now(), 4096));
    assertThat(isBound()).isTrue();
  }

  @Test
  void aRecordedStartNeverBindsTheAddressAgain() throws Exception {
    DatagramPacket start = request(START, Instant.now(), 100);
    confirm(start);
    confirm(request(STOP, Instant.now(), 100));
    confirm(start);
    assertThat(isBound()).isFalse();

    long before = lab.refusals("radius-stale");
    try (DatagramSocket socket = new DatagramSocket(GATEWAY)) {
      socket.send(request(START, Instant.now().minusSeconds(61), 100));
    }
    Lab.eventually(() -> assertThat(lab.refusals("radius-stale")).isEqualTo(before + 1));
    assertThat(isBound()).isFalse();
  }

  @Deployed
  @Test
  void radclientsDelayedStartCounts() {
    String attributes =
        "Packet-Src-IP-Address=10.45.0.254, Acct-Status-Type=Start, 3GPP-IMSI=\"%s\", Framed-IP-Address=%s, Event-Timestamp=%d, Acct-Delay-Time=3600\n"
            .formatted(sim.imsi(), Addresses.text(address), Instant.now().getEpochSecond() - 3600);
    Child.start(List.of("radclient", Addresses.hostPort(HSS), "acct", EarlyIms.SECRET), attributes)
        .finish();
    assertThat(isBound()).isTrue();
  }

  private boolean isBound() {
    return lab.api().subscribers().stream()
        .anyMatch(one -> Addresses.text(address).equals(one.bearer()));
  }

  /** From a new port each time. */
  private static void confirm(DatagramPacket request) throws IOException {
    try (DatagramSocket socket = new DatagramSocket(GATEWAY)) {
      socket.setSoTimeout((int) Lab.PATIENCE.toMillis());
      socket.send(request);
      socket.receive(new DatagramPacket(new byte[4096], 4096));
    }
  }

  /** Class attributes fill it up to the length. */
  private DatagramPacket request(int status, Instant event, int length)
      throws GeneralSecurityException {
    byte[] number = sim.msisdn().digits().getBytes(StandardCharsets.US_ASCII);
    ByteBuffer packet =
        ByteBuffer.allocate(length).putShort((short) 0x0401).putShort((short) length).position(20);
    packet
        .put(new byte[] {40, 6})
        .putInt(status)
        .put(new byte[] {55, 6})
        .putInt((int) event.getEpochSecond());
    packet
        .put(new byte[] {8, 6})
        .put(address.getAddress())
        .put(new byte[] {31, (byte) (2 + number.length)})
        .put(number);
    while (packet.hasRemaining()) {
      int size = packet.remaining() > 255 ? 200 : packet.remaining();
      packet.put((byte) 25).put((byte) size).put(new byte[size - 2]);
    }
    MessageDigest md5 = MessageDigest.getInstance("MD5");
    md5.update(packet.array());
    packet.put(4, md5.digest(EarlyIms.SECRET.getBytes(StandardCharsets.UTF_8)));
    return new DatagramPacket(packet.array(), length, HSS);
  }
}
