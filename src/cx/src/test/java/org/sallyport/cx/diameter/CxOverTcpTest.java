package org.sallyport.cx.diameter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.AuthenticationCentre;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.aka.Auts;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.cx.AuthData;
import org.sallyport.cx.CxListener;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.CxService;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Ppr;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.cx.UserProfile;
import org.sallyport.cx.UserProfile.PublicIdentity;
import org.sallyport.cx.testing.Open5gsLike;
import org.sallyport.cx.testing.RawCscf;
import org.sallyport.cx.testing.ScriptedHss;
import org.sallyport.diameter.DiameterException;
import org.sallyport.diameter.DiameterIdentity;

/** Client and server against each other, on loopback. */
class CxOverTcpTest implements CxService, CxListener {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final DiameterIdentity HSS = new DiameterIdentity("hss.home.test", "home.test");
  private static final DiameterIdentity CSCF = new DiameterIdentity("cscf.ims.test", "ims.test");
  private static final Impi IMPI = new Impi("001010000000001@ims.test");
  private static final Impu IMPU = new Impu("sip:001010000000001@ims.test");
  private static final ServerName SCSCF = new ServerName("sip:127.0.0.1:6060");
  private static final Lir LIR = new Lir(IMPU);
  private static final UserProfile PROFILE =
      new UserProfile(
          IMPI,
          List.of(
              new PublicIdentity(IMPU, true), new PublicIdentity(new Impu("tel:+1555"), false)));
  private static final AuthenticationVector VECTOR =
      new AuthenticationCentre(new Milenage(new K(new byte[16]), new Opc(new byte[16])))
          .vector(new Rand(new byte[16]), new Sqn(32), Amf.DEFAULT);

  private final Queue<Object> received = new ConcurrentLinkedQueue<>();
  private final Queue<InetAddress> unknownPeers = new ConcurrentLinkedQueue<>();
  private final Queue<String> reasons = new ConcurrentLinkedQueue<>();
  private final Set<Thread> threadsBefore = Thread.getAllStackTraces().keySet();
  private volatile Supplier<Lia> location = () -> Lia.of(CxResult.IDENTITY_NOT_REGISTERED);
  private CxServer server;
  private CxClient client;

  @BeforeEach
  void connect() throws IOException {
    server = serve(0);
    server.reportTo((who, refusal) -> reasons.add(refusal.reason().code()));
    client = connectClient(Duration.ofSeconds(30));
  }

  @AfterEach
  void closingLeavesNoThread() {
    client.close();
    server.close();
    await()
        .untilAsserted(
            () ->
                assertThat(Thread.getAllStackTraces().keySet())
                    .filteredOn(t -> !threadsBefore.contains(t))
                    .extracting(Thread::getName)
                    .allMatch(name -> name.startsWith("awaitility")));
  }

  @Test
  void everyCommandArrivesAndIsAnsweredAsSent() {
    Uar uar = new Uar(IMPI, IMPU, "visited.test", Uar.Type.DE_REGISTRATION);
    Mar mar = Mar.aka(IMPI, IMPU, SCSCF).resynchronising(VECTOR.rand(), new Auts(new byte[14]));
    Sar sar = Sar.of(IMPI, IMPU, SCSCF, Sar.Type.RE_REGISTRATION);
    Rtr rtr = new Rtr(IMPI, List.of(IMPU), Rtr.Cause.SERVER_CHANGE, Optional.of("moved"));
    Ppr ppr = new Ppr(IMPI, Optional.of(PROFILE));

    assertThat(client.userAuthorization(uar).join())
        .isEqualTo(new Uaa(CxResult.FIRST_REGISTRATION, Optional.of(SCSCF)));
    assertThat(client.multimediaAuth(mar).join().akaVector()).contains(VECTOR);
    assertThat(client.serverAssignment(sar).join())
        .isEqualTo(new Saa(CxResult.SUCCESS, Optional.of(PROFILE)));
    assertThat(client.locationInfo(LIR).join()).isEqualTo(Lia.of(CxResult.IDENTITY_NOT_REGISTERED));
    assertThat(server.registrationTermination(CSCF, rtr).join()).isEqualTo(CxResult.SUCCESS);
    assertThat(server.pushProfile(CSCF, ppr).join()).isEqualTo(CxResult.USER_UNKNOWN);
    assertThat(received).containsExactly(uar, mar, CSCF, sar, LIR, rtr, ppr);
  }

  @Test
  void inOneProcessMessagesPassInMemoryWhileThatIsWanted() {
    AtomicBoolean wanted = new AtomicBoolean(true);
    client.loopBackTo(server, wanted::get);

    everyCommandArrivesAndIsAnsweredAsSent();
    assertThat(threadThatTakesAnAnswer()).isEqualTo("cx-worker");

    wanted.set(false);
    assertThat(threadThatTakesAnAnswer()).startsWith("cx-reader");

    wanted.set(true);
    server.close();
    assertThat(failure(client.locationInfo(LIR))).isEqualTo(DiameterException.Kind.UNREACHABLE);
  }

  private String threadThatTakesAnAnswer() {
    CompletableFuture<Lia> held = new CompletableFuture<>();
    location = held::join;
    CompletableFuture<String> thread =
        client.locationInfo(LIR).thenApply(answer -> Thread.currentThread().getName());
    held.complete(Lia.of(CxResult.SUCCESS));
    // A thread that waits for a future may run its stages itself.
    await().until(thread::isDone);
    return thread.join();
  }

  @Test
  void failsAtOnceWhileTheHssIsAwayAndReconnects() throws IOException {
    server.close();
    await().until(() -> !client.isConnected());
    CompletableFuture<Lia> refused = client.locationInfo(LIR);
    assertThat(refused).isDone();
    assertThat(failure(refused)).isEqualTo(DiameterException.Kind.UNREACHABLE);

    server = serve(server.port());
    await().until(client::isConnected);
    assertThat(client.locationInfo(LIR).join().result().code()).isEqualTo(5003);
  }

  @Test
  void aClientThatComesBackTimesOutOnASilentHss() {
    client.close();
    client = connectClient(Duration.ofMillis(50));
    CompletableFuture<Lia> held = new CompletableFuture<>();
    location = held::join;
    assertThat(failure(client.locationInfo(LIR))).isEqualTo(DiameterException.Kind.TIMEOUT);
    held.complete(Lia.of(CxResult.SUCCESS));
  }

  @Test
  void aPoolAsksTheNextNodeWhenTheFirstHasGone() throws IOException {
    client.close();
    try (CxServer other = serve(0);
        CxPool pool =
            new CxPool(
                node -> {
                  CxClient connected =
                      CxClient.start(
                          new CxClient.Options(CSCF, LOOPBACK, node, Duration.ofSeconds(30)), this);
                  await().until(connected::isConnected);
                  return connected;
                })) {
      assertThat(failure(pool.locationInfo(LIR))).isEqualTo(DiameterException.Kind.UNREACHABLE);
      pool.prefer(
          Stream.of(server, other)
              .map(hss -> new InetSocketAddress(LOOPBACK, hss.port()))
              .toList());

      server.close();

      assertThat(pool.locationInfo(LIR).join().result().code()).isEqualTo(5003);
    }
  }

  @Test
  void aFaultInTheHssIsAnswered() {
    location =
        () -> {
          throw new IllegalStateException("a fault that this test provokes");
        };
    assertThat(client.locationInfo(LIR).join().result()).isEqualTo(CxResult.UNABLE_TO_COMPLY);
  }

  @Test
  void whatIsNotDiameterEndsOnlyItsOwnConnection() throws IOException {
    try (Socket socket = new Socket(LOOPBACK, server.port())) {
      socket.setSoTimeout(30_000);
      socket.getOutputStream().write("GET ".getBytes(StandardCharsets.US_ASCII));
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }
    assertThat(client.locationInfo(LIR).join().result().code()).isEqualTo(5003);
  }

  @Test
  void pastTheHssesQueueARequestIsAnsweredTooBusyAndCounted() {
    CompletableFuture<Lia> held = new CompletableFuture<>();
    location = held::join;
    // One is in hand, and 512 wait behind it.
    List<CompletableFuture<Lia>> waiting =
        Stream.generate(() -> client.locationInfo(LIR)).limit(513).toList();
    assertThat(client.locationInfo(LIR).join().result()).isEqualTo(CxResult.TOO_BUSY);
    assertThat(reasons).containsExactly("cx-overload");

    held.complete(Lia.of(CxResult.SUCCESS));
    assertThat(waiting).allMatch(answer -> answer.join().result().isSuccess());
  }

  @Test
  void pastItsOpenRequestsTheClientFailsAtOnce() throws IOException {
    client.close();
    try (ScriptedHss silent =
        new ScriptedHss(new InetSocketAddress(LOOPBACK, 0), new Open5gsLike())) {
      silent.ignore(ScriptedHss.LIR);
      client =
          CxClient.start(
              new CxClient.Options(CSCF, LOOPBACK, silent.address(), Duration.ofMinutes(5)), this);
      await().until(client::isConnected);
      assertThat(Stream.generate(() -> client.locationInfo(LIR)).limit(4096).toList())
          .noneMatch(CompletableFuture::isDone);
      CompletableFuture<Lia> refused = client.locationInfo(LIR);
      assertThat(refused).isDone();
      assertThat(failure(refused)).isEqualTo(DiameterException.Kind.OVERLOADED);
    }
  }

  @Test
  void theHssTakes256ConnectionsInAll() throws IOException {
    List<RawCscf> others = new ArrayList<>();
    try {
      // With the client's, the last is one too many.
      for (int i = 0; i < 256; i++) {
        others.add(
            new RawCscf(
                Addresses.parse("127.0.1." + (1 + i % 8)),
                new InetSocketAddress(LOOPBACK, server.port())));
      }
      assertThat(others.get(255).isClosedUnanswered()).isTrue();
      assertThat(reasons).containsOnlyOnce("cx-too-many-connections");
      assertThat(client.locationInfo(LIR).join().result().code()).isEqualTo(5003);
    } finally {
      for (RawCscf other : others) {
        other.close();
      }
    }
  }

  @Test
  void aTakenPortIsNamed() {
    assertThatThrownBy(() -> serve(server.port())).hasMessageContaining("change hss-port");
  }

  @Test
  void onlyThisMachineAndNamedPeersAreAdmitted() {
    InetAddress own = Addresses.parse("192.0.2.1");
    InetAddress peer = Addresses.parse("192.0.2.2");
    CxServer.Options options =
        new CxServer.Options(HSS, new InetSocketAddress(own, 3868), List.of(peer));
    assertThat(List.of(LOOPBACK, own, peer)).allMatch(options::admits);
    assertThat(options.admits(Addresses.parse("192.0.2.3"))).isFalse();
    assertThat(unknownPeers).isEmpty();
  }

  private CxServer serve(int port) throws IOException {
    return CxServer.start(
        new CxServer.Options(HSS, new InetSocketAddress(LOOPBACK, port), List.of()),
        this,
        unknownPeers::add);
  }

  private CxClient connectClient(Duration timeout) {
    InetSocketAddress hss = new InetSocketAddress(LOOPBACK, server.port());
    CxClient connected = CxClient.start(new CxClient.Options(CSCF, LOOPBACK, hss, timeout), this);
    await().atMost(Duration.ofSeconds(30)).until(connected::isConnected);
    return connected;
  }

  private static DiameterException.Kind failure(CompletableFuture<?> future) {
    return ((DiameterException) future.handle((answer, failure) -> failure).join()).kind();
  }

  @Override
  public Uaa userAuthorization(Uar request) {
    received.add(request);
    return new Uaa(CxResult.FIRST_REGISTRATION, Optional.of(SCSCF));
  }

  @Override
  public CompletableFuture<Maa> multimediaAuth(Mar request, DiameterIdentity origin) {
    received.addAll(List.of(request, origin));
    return CompletableFuture.completedFuture(
        new Maa(CxResult.SUCCESS, List.of(new AuthData.Aka(VECTOR))));
  }

  @Override
  public CompletableFuture<Saa> serverAssignment(Sar request, DiameterIdentity origin) {
    received.add(request);
    return CompletableFuture.completedFuture(new Saa(CxResult.SUCCESS, Optional.of(PROFILE)));
  }

  @Override
  public Lia locationInfo(Lir request) {
    received.add(request);
    return location.get();
  }

  @Override
  public CompletableFuture<CxResult> registrationTermination(Rtr request) {
    received.add(request);
    return CompletableFuture.completedFuture(CxResult.SUCCESS);
  }

  @Override
  public CompletableFuture<CxResult> pushProfile(Ppr request) {
    received.add(request);
    return CompletableFuture.completedFuture(CxResult.USER_UNKNOWN);
  }
}
