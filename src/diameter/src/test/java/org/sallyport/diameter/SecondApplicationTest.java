package org.sallyport.diameter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sallyport.diameter.Lighting.LampAvp;
import org.sallyport.diameter.Lighting.Verb;

/** A client and a server of an application that the product does not know, on loopback. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SecondApplicationTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final DiameterIdentity DEPOT =
      new DiameterIdentity("depot.city.test", "city.test");
  private static final DiameterIdentity STAGE =
      new DiameterIdentity("stage.hall.test", "hall.test");
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final Result OUT_OF_STOCK = new Result(5001, true);

  private record Received(Verb command, Avps avps) {
    String text(AvpType avp) {
      return avps.get(avp, Avps::text);
    }
  }

  private final ManualTime clientTime = new ManualTime();
  private final ManualTime serverTime = new ManualTime();
  private final Queue<Received> atServer = new ConcurrentLinkedQueue<>();
  private final Queue<Received> atClient = new ConcurrentLinkedQueue<>();
  private final Queue<String> refusals = new ConcurrentLinkedQueue<>();
  private DiameterServer<Verb> server;
  private DiameterClient<Verb> client;

  @BeforeEach
  void connectWithABareApplicationId() throws IOException {
    connect(false);
  }

  @AfterEach
  void close() {
    client.close();
    server.close();
  }

  @Test
  void aSessionHasRequestsInBothDirections() {
    String session = client.newSessionId();
    Avps rented = client.send(request(Verb.RENT, session, "amber")).join();
    Avps recalled = server.send("stage", STAGE, request(Verb.RECALL, session, "amber")).join();
    Avps returned = client.send(request(Verb.RETURN, session, "amber")).join();

    assertThat(session).isEqualTo("stage.hall.test;1000000;1");
    assertThat(atServer).extracting(Received::command).containsExactly(Verb.RENT, Verb.RETURN);
    assertThat(atClient).extracting(Received::command).containsExactly(Verb.RECALL);
    assertThat(List.of(rented, recalled, returned))
        .allSatisfy(
            answer -> {
              assertThat(Result.read(answer)).isEqualTo(Result.SUCCESS);
              assertThat(answer.get(BaseAvp.SESSION_ID, Avps::text)).isEqualTo(session);
              assertThat(answer.get(LampAvp.COLOUR, Avps::text)).isEqualTo("amber");
              assertThat(answer.all(BaseAvp.AUTH_SESSION_STATE, Avps::number)).isEmpty();
            });
    assertThat(DiameterIdentity.originOf(rented)).isEqualTo(DEPOT);
    assertThat(DiameterIdentity.originOf(recalled)).isEqualTo(STAGE);
    assertThat(atServer.element().text(BaseAvp.DESTINATION_REALM)).isEqualTo("city.test");
    assertThat(atClient.element().text(BaseAvp.DESTINATION_HOST)).isEqualTo("stage.hall.test");
  }

  @Test
  void theHeaderAndAnAvpNameTheApplication() throws IOException {
    Queue<Integer> headers = new ConcurrentLinkedQueue<>();
    client.observeWith((message, from, to) -> headers.add(ByteBuffer.wrap(message).getInt(8)));
    rent("amber").join();
    Avps bare = atServer.remove().avps();
    assertThat(headers).containsExactly((int) Lighting.ID, (int) Lighting.ID);
    assertThat(bare.get(BaseAvp.AUTH_APPLICATION_ID, Avps::number)).isEqualTo(Lighting.ID);
    assertThat(bare.groups(BaseAvp.VENDOR_SPECIFIC_APPLICATION_ID)).isEmpty();

    close();
    connect(true);
    rent("amber").join();
    Avps group = atServer.remove().avps().group(BaseAvp.VENDOR_SPECIFIC_APPLICATION_ID);
    assertThat(group.get(BaseAvp.VENDOR_ID, Avps::number)).isEqualTo(Lighting.VENDOR);
    assertThat(group.get(BaseAvp.AUTH_APPLICATION_ID, Avps::number)).isEqualTo(Lighting.ID);
  }

  @Test
  void anExperimentalResultIsTheApplicationsVendors() {
    Avps answer = rent("ultraviolet").join();
    assertThat(Result.read(answer)).isEqualTo(OUT_OF_STOCK);
    assertThat(answer.group(BaseAvp.EXPERIMENTAL_RESULT).get(BaseAvp.VENDOR_ID, Avps::number))
        .isEqualTo(Lighting.VENDOR);
  }

  @Test
  void aCommandThatTheApplicationLacksNeverReachesItsHandler() {
    assertThat(Result.read(client.send(request(Verb.PAINT, client.newSessionId(), "red")).join()))
        .isEqualTo(Result.COMMAND_UNSUPPORTED);
    assertThat(atServer).isEmpty();
  }

  @Test
  void refusalsHaveTheApplicationsCodesWordsAndLimits() {
    Request<Verb, Result> empty =
        new Request<>(Verb.RENT, client.newSessionId(), out -> {}, Result::read);
    assertThat(client.send(empty).join()).isEqualTo(Result.MISSING_AVP);
    assertThat(Result.read(rent("popular").join())).isEqualTo(Result.TOO_BUSY);
    assertThat(failure(rent("x".repeat(1024))))
        .isEqualTo("UNREACHABLE: The Lx peer has gone away.");
    assertThat(refusals)
        .satisfiesExactly(
            first ->
                assertThat(first)
                    .isEqualTo("lx-malformed: Its request is refused: COLOUR is missing."),
            second ->
                assertThat(second).isEqualTo("lx-overload: Too many requests wait for the Depot."),
            third -> assertThat(third).startsWith("lx-too-large").endsWith("the limit is 1024."));
  }

  @Test
  void aRequestTimesOutByTheGivenClock() {
    CompletableFuture<Avps> unanswered = rent("never");
    clientTime.advance(TIMEOUT.minusMillis(1));
    assertThat(unanswered).isNotDone();
    clientTime.advance(Duration.ofMillis(1));
    assertThat(failure(unanswered)).isEqualTo("TIMEOUT: The Lx peer did not answer in time.");
  }

  @Test
  void anAnswerCancelsItsTimer() {
    int periodic = clientTime.timers();
    rent("amber").join();
    assertThat(clientTime.timers()).isEqualTo(periodic);
  }

  @Test
  void aConnectionWithoutACerIsClosedByTheGivenClock() throws IOException {
    try (Socket silent = new Socket(LOOPBACK, server.port())) {
      await()
          .until(
              () -> {
                serverTime.advance(Duration.ofSeconds(6));
                return !refusals.isEmpty();
              });
      assertThat(silent.getInputStream().read()).isEqualTo(-1);
    }
    assertThat(refusals).containsExactly("lx-slow-peer: It sent no whole Diameter message in 5 s.");
    assertThat(Result.read(rent("amber").join())).isEqualTo(Result.SUCCESS);
  }

  @Test
  void aClientThatIsNotConnectedIsNamed() {
    DiameterIdentity other = new DiameterIdentity("foyer.hall.test", "hall.test");
    assertThat(failure(server.send("stage", other, request(Verb.RECALL, "1", "amber"))))
        .isEqualTo("UNREACHABLE: The stage foyer.hall.test is not connected.");
  }

  private void connect(boolean vendorSpecificId) throws IOException {
    Lighting lighting =
        new Lighting(vendorSpecificId, List.of(Verb.RENT, Verb.RETURN, Verb.RECALL));
    server =
        DiameterServer.start(
            lighting,
            new DiameterServer.Options(
                DEPOT, new InetSocketAddress(LOOPBACK, 0), source -> true, TIMEOUT),
            handler(atServer),
            serverTime);
    server.reportTo(
        (who, refusal) -> refusals.add(refusal.reason().code() + ": " + refusal.text()));
    client =
        DiameterClient.start(
            lighting,
            new DiameterClient.Options(
                STAGE, LOOPBACK, new InetSocketAddress(LOOPBACK, server.port()), TIMEOUT),
            handler(atClient),
            clientTime);
    await().atMost(TIMEOUT).until(client::isConnected);
  }

  private static RequestHandler<Verb> handler(Queue<Received> received) {
    return (command, request) -> {
      received.add(new Received(command, request));
      String colour = request.get(LampAvp.COLOUR, Avps::text);
      return switch (colour) {
        case "never" -> new CompletableFuture<>();
        case "popular" -> CompletableFuture.failedFuture(new RejectedExecutionException());
        case "ultraviolet" -> CompletableFuture.completedFuture(Answer.of(OUT_OF_STOCK));
        default ->
            CompletableFuture.completedFuture(
                new Answer(Result.SUCCESS, out -> out.put(LampAvp.COLOUR, colour)));
      };
    };
  }

  private CompletableFuture<Avps> rent(String colour) {
    return client.send(request(Verb.RENT, client.newSessionId(), colour));
  }

  private static Request<Verb, Avps> request(Verb command, String session, String colour) {
    return new Request<>(
        command, session, out -> out.put(LampAvp.COLOUR, colour), answer -> answer);
  }

  private static String failure(CompletableFuture<?> future) {
    DiameterException failure =
        (DiameterException) future.handle((answer, thrown) -> thrown).join();
    return failure.kind() + ": " + failure.getMessage();
  }
}
