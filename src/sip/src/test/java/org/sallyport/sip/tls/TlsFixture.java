package org.sallyport.sip.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.awaitility.core.ConditionFactory;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.EditableMessage;
import org.sallyport.sip.transaction.ProxyContext;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transaction.TransactionLayer;
import org.sallyport.sip.transaction.TransactionUser;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportPolicy;
import org.sallyport.tls.Certificates;
import org.sallyport.tls.Elytron;

/** A TLS port on loopback that answers 200 over TLS, with a lab certificate and a clock to move. */
public final class TlsFixture implements AutoCloseable, TlsListener, TransportPolicy {
  static final ConditionFactory SOON =
      await().pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(10));
  static final Duration LIFETIME = Duration.ofHours(1);
  static final Duration PATIENCE = Duration.ofSeconds(30);

  final List<String> refusals = new CopyOnWriteArrayList<>();
  final List<HandshakeResult> renewals = new CopyOnWriteArrayList<>();
  final List<Flow> closed = new CopyOnWriteArrayList<>();
  final List<Flow> arrivals = new CopyOnWriteArrayList<>();

  final Certificates certificates;

  public InetSocketAddress address;
  TlsServer server;
  public volatile Flow target;

  private final SipThreads threads = new SipThreads(TimeSource.SYSTEM);
  private final TransactionLayer transactions;
  private final Map<String, String> given = new HashMap<>();
  private final List<AutoCloseable> peers = new ArrayList<>();
  private volatile Settings settings;
  private volatile Instant now = Instant.now();

  public TlsFixture(Path data, TlsLimits limits) throws Exception {
    set("data", data.toString());
    Journal journal = (who, why) -> refusals.add(why.reason().code() + ": " + why.text());
    certificates = new Certificates(() -> settings, Elytron::keyManager, () -> now, journal);
    server = new TlsServer(certificates, () -> settings, () -> now, this, limits);
    transactions = new TransactionLayer("tls", threads, this, Answer::new, journal);
    address = freeAddress();
    transactions.transport().listenTls(address, server);
  }

  /** A new server on a new port, for a whole node to listen with. */
  public TlsServer newServer() throws IOException {
    server = new TlsServer(certificates, () -> settings, () -> now, this, TlsLimits.DEFAULT);
    address = freeAddress();
    return server;
  }

  private static InetSocketAddress freeAddress() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return (InetSocketAddress) free.getLocalSocketAddress();
    }
  }

  public static String options(String callId) {
    return """
        OPTIONS sip:example.org SIP/2.0
        Via: SIP/2.0/TLS phone.invalid;branch=z9hG4bK%1$s
        From: <sip:alice@example.org>;tag=a
        To: <sip:example.org>
        Call-ID: %1$s
        CSeq: 1 OPTIONS
        Content-Length: 0

        """
        .formatted(callId)
        .replace("\n", "\r\n");
  }

  void set(String name, String value) {
    given.put(name, value);
    settings = Settings.of(given);
  }

  Path ca() {
    return Certificates.labCa(settings).orElseThrow();
  }

  Instant now() {
    return now;
  }

  void pass(Duration time) {
    now = now.plus(time);
    server.sweep();
  }

  <T extends AutoCloseable> T own(T peer) {
    peers.add(peer);
    return peer;
  }

  Socket tcp() throws IOException {
    Socket socket = own(new Socket(address.getAddress(), address.getPort()));
    socket.setSoTimeout(10_000);
    return socket;
  }

  /** An s_client that checks our certificate and name. */
  OpenSsl openssl(String... options) throws IOException {
    List<String> all =
        new ArrayList<>(
            List.of("-CAfile", ca().toString(), "-verify_hostname", Certificates.name(settings)));
    all.addAll(List.of(options));
    return own(new OpenSsl(address, all));
  }

  /** The only session, once it is there. */
  public TlsSession session() {
    return SOON.until(server::sessions, all -> all.size() == 1).get(0);
  }

  TlsSession heldSession() {
    TlsSession session = session();
    assertThat(session.hold(Duration.ofDays(1))).isTrue();
    return session;
  }

  void awaitRefusal(String code, String words) {
    SOON.untilAsserted(
        () ->
            assertThat(refusals)
                .singleElement()
                .asString()
                .startsWith(code + ": ")
                .contains(words));
    refusals.clear();
  }

  CompletableFuture<SipMessage> ask(Flow flow, int bodyLength) {
    target = flow;
    List<HeaderField> fields =
        List.of(
            new HeaderField("From", "<sip:example.org>;tag=p"),
            new HeaderField("To", "<sip:alice@example.org>"),
            new HeaderField("Call-ID", UUID.randomUUID().toString()),
            new HeaderField("CSeq", "1 MESSAGE"));
    return transactions.originate(
        SipMessage.request("MESSAGE", "sip:alice@phone.invalid", fields, new byte[bodyLength]));
  }

  @Override
  public void renewed(TlsSession session, HandshakeResult keys) {
    renewals.add(keys);
  }

  @Override
  public void closed(TlsSession session) {
    closed.add(session.flow());
  }

  @Override
  public PeerChannel admit(SipMessage request, Flow arrival) {
    arrivals.add(arrival);
    return new Direct(arrival);
  }

  @Override
  public PeerChannel towards(SipUri nextHop) {
    return new Direct(target);
  }

  @Override
  public void close() throws Exception {
    for (AutoCloseable peer : peers) {
      peer.close();
    }
    transactions.close();
    threads.close();
    certificates.close();
  }

  private record Answer(ProxyContext context) implements TransactionUser.Invocation {
    @Override
    public void start() {
      context.respond(context.newResponse(200));
    }

    @Override
    public void proxy(List<RequestContext.Target> targets) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void review(EditableMessage late) {}

    @Override
    public void release() {}
  }

  private record Direct(Flow peer) implements PeerChannel {
    @Override
    public Optional<Flow> flow() {
      return Optional.of(peer);
    }

    @Override
    public InetSocketAddress sentBy() {
      return peer.local();
    }

    @Override
    public void admitResponse(Flow arrival) {
      assertThat(arrival).isEqualTo(peer);
    }
  }
}
