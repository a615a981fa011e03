package org.sallyport.container;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntConsumer;
import javax.servlet.sip.SipServlet;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sigcomp.Arrival;
import org.sallyport.sigcomp.Compartment;
import org.sallyport.sigcomp.Endpoint;
import org.sallyport.sigcomp.RecordMarking;
import org.sallyport.sigcomp.SigcompId;
import org.sallyport.sigcomp.udvm.DecompressionFailure;
import org.sallyport.sigcomp.udvm.State;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transport.SigcompPolicy;

/** A node that answers all with 481, and a peer on loopback that compresses. */
class SigcompTest {
  private static final Endpoint ENDPOINT = new Endpoint(new State(new byte[8], 0, 0, 6));
  private static final String ASKING = ";comp=sigcomp";

  private final List<String> reasons = new CopyOnWriteArrayList<>();
  private final Compartment ours = ENDPOINT.open();
  private volatile Optional<Compartment> nodes = Optional.empty();
  private volatile boolean on = true;
  private int sequence;
  private InetSocketAddress at;
  private final SipThreads threads = new SipThreads(TimeSource.SYSTEM);
  private SipNode node;
  private Peer peer;

  private final class Rules implements SigcompPolicy {
    @Override
    public Endpoint endpoint() {
      return ENDPOINT;
    }

    @Override
    public SigcompId id() {
      return SigcompId.named("node");
    }

    @Override
    public boolean covers(Flow flow) {
      return on;
    }

    @Override
    public Optional<Compartment> compartment(Flow flow) {
      return nodes;
    }

    @Override
    public boolean isUnauthenticated(Flow flow) {
      return nodes.isEmpty();
    }

    @Override
    public IntConsumer admit(Flow arrival) {
      return cycles -> {};
    }
  }

  @BeforeEach
  void start() throws IOException {
    at = Peer.freeAddress();
    node =
        new SipNode(
            "test",
            threads,
            new SipServlet() {},
            ProxyBetweenPeers.answeringAtSource(at),
            (who, why) -> {
              if (why.reason() != SipReason.UNKNOWN_TRANSACTION) {
                reasons.add(why.reason().code());
              }
            });
    node.compressBy(new Rules());
    node.listen(at, Transport.UDP, Transport.TCP);
    peer = new Peer();
  }

  @AfterEach
  void stop() {
    peer.close();
    node.close();
    threads.close();
  }

  @Test
  void aResponseIsCompressedOnlyIfItsViaAsks() throws IOException {
    peer.send(at, request(ASKING));
    assertThat(text(peer.nextOctets(), false)).startsWith("SIP/2.0 481");

    peer.send(at, compressed(request("")));
    assertThat(new String(peer.nextOctets(), UTF_8)).startsWith("SIP/2.0 481");
  }

  @Test
  void aStrangerGetsNoMoreThanItSent() throws Exception {
    peer.send(at, new byte[] {(byte) 0xF8});
    peer.send(at, compressed(request(";x=" + "a".repeat(8000))));
    peer.send(at, request(""));

    assertThat(peer.next().sequence()).isEqualTo("2");
    assertThat(reasons).containsExactly("sigcomp-failed", "sigcomp-too-costly");
  }

  @Test
  void whereItIsOffACompressedMessageHasItsOwnReason() throws Exception {
    on = false;

    peer.send(at, compressed(request(ASKING)));
    peer.send(at, request(ASKING));

    assertThat(peer.next().sequence()).isEqualTo("2");
    try (Socket socket = connect()) {
      socket.getOutputStream().write(ENDPOINT.record(request(ASKING), Optional.empty()));
      assertThatThrownBy(() -> socket.getInputStream().read()).hasMessageContaining("reset");
    }
    assertThat(reasons).containsExactly("sigcomp-off", "sigcomp-off");
  }

  @Test
  void aConnectionThatBeganPlainStaysSo() throws IOException {
    try (Socket socket = connect()) {
      socket.getOutputStream().write(request(ASKING));

      assertThat(socket.getInputStream().readNBytes(11)).asString(UTF_8).isEqualTo("SIP/2.0 481");
    }
  }

  @Test
  void onAConnectionAMessageThatLackedItsStateIsSentAgain() throws Exception {
    nodes = Optional.of(ENDPOINT.open());
    try (Socket socket = connect()) {
      for (int i = 0; i < 2; i++) {
        socket.getOutputStream().write(ENDPOINT.record(request(ASKING), Optional.of(ours)));
        text(nextRecord(socket), true);
      }
      socket.getOutputStream().write(ENDPOINT.record(request(ASKING), Optional.of(ours)));
      Arrival lost = ENDPOINT.receive(nextRecord(socket), true, Optional.empty());

      socket.getOutputStream().write(RecordMarking.mark(((Arrival.Failed) lost).nack()));

      Arrival again = ENDPOINT.receive(nextRecord(socket), true, Optional.empty());
      assertThat(((Arrival.Decompressed) again).result().output())
          .asString(UTF_8)
          .contains("CSeq: 3 CANCEL");
      assertThat(reasons).containsExactly("sigcomp-nack");
    }
  }

  @Test
  void aReservedMarkClosesTheConnection() throws Exception {
    try (Socket socket = connect()) {
      socket.getOutputStream().write(HexFormat.of().parseHex("f8ff80"));

      assertThatThrownBy(() -> socket.getInputStream().read()).hasMessageContaining("reset");
      assertThat(reasons).containsExactly("sigcomp-failed");
    }
  }

  private byte[] request(String viaParameters) {
    sequence++;
    return """
        CANCEL sip:bob@example.org SIP/2.0
        Via: SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK%d%s
        From: <sip:alice@example.org>;tag=a
        To: <sip:bob@example.org>
        Call-ID: one
        CSeq: %d CANCEL
        Content-Length: 0

        """
        .formatted(sequence, viaParameters, sequence)
        .replace("\n", "\r\n")
        .getBytes(UTF_8);
  }

  private static byte[] compressed(byte[] message) {
    return ENDPOINT.datagram(message, Optional.empty()).orElseThrow();
  }

  private String text(byte[] compressed, boolean onStream) {
    Arrival.Decompressed arrival =
        (Arrival.Decompressed) ENDPOINT.receive(compressed, onStream, Optional.of(ours));
    ours.accept(arrival.result());
    return new String(arrival.result().output(), UTF_8);
  }

  private Socket connect() throws IOException {
    Socket socket = new Socket(at.getAddress(), at.getPort());
    socket.setSoTimeout(5_000);
    return socket;
  }

  private static byte[] nextRecord(Socket socket) throws IOException, DecompressionFailure {
    RecordMarking marking = new RecordMarking();
    List<byte[]> records = new ArrayList<>();
    while (records.isEmpty()) {
      byte[] octet = socket.getInputStream().readNBytes(1);
      assertThat(octet).as("the connection is open").isNotEmpty();
      marking.feed(ByteBuffer.wrap(octet), records::add);
    }
    return records.get(0);
  }
}
