package org.sallyport.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.History;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.BearerLoss;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.MediaComponent.Status;
import org.sallyport.core.policy.MediaComponent.Type;
import org.sallyport.core.policy.MediaFlow;
import org.sallyport.core.policy.PolicyAnswer;
import org.sallyport.core.policy.PolicyAnswer.Outcome;
import org.sallyport.core.policy.PolicyFunction;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.policy.PolicyListener;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.ServiceInformation;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.testing.FakeClock;
import org.sallyport.policy.LabPolicy.Session;
import org.sallyport.policy.testing.LabFunction;

/** What the P-CSCF may expect of either client. */
@ParameterizedClass
@EnumSource(PolicyInterface.class)
class PolicyFunctionContractTest {
  private static final InetAddress LOOPBACK = Addresses.parse("127.0.0.1");
  private static final InetAddress PHONE = Addresses.parse("10.46.0.2");
  private static final Impi USER = new Impi("001010000000001@ims.test");

  @Parameter PolicyInterface via;

  private final FakeClock clock = new FakeClock();
  private final History history = new History(clock, 1 << 20);
  private final Set<PolicySessionKey> keys = ConcurrentHashMap.newKeySet();
  private final Queue<BearerLoss> losses = new ConcurrentLinkedQueue<>();
  private final Random random = new Random(1);
  private LabFunction lab;
  private PolicyFunction client;

  @BeforeEach
  void connect() throws IOException {
    lab = new LabFunction(via, new InetSocketAddress(LOOPBACK, 0));
    lab.policy.attach(PHONE, Set.of(Type.AUDIO, Type.VIDEO));
    Map<String, String> settings = new HashMap<>();
    try (ServerSocket free = new ServerSocket(0, 1, LOOPBACK)) {
      settings.put("n5-port", "" + free.getLocalPort());
    }
    String peer = Addresses.hostPort(lab.address());
    settings.putAll(
        via == PolicyInterface.RX
            ? Map.of("pcrf", "aaa://" + peer)
            : Map.of("pcf", "http://" + peer));
    PolicyListener listener =
        new PolicyListener() {
          @Override
          public Optional<String> whose(PolicySessionKey key) {
            return Optional.of(USER.value()).filter(any -> keys.contains(key));
          }

          @Override
          public void bearerLost(PolicySessionKey key, BearerLoss loss) {
            losses.add(loss);
          }
        };
    client =
        new PolicyClients(Settings.of(settings), clock, history, history).connect(listener).get(0);
    awaitConnected(true);
  }

  @AfterEach
  void disconnect() {
    client.close();
    lab.close();
  }

  @Test
  void aSessionIsOpenedModifiedAndClosed() {
    MediaComponent audio = component(1, Type.AUDIO, PHONE, "192.0.2.9");
    PolicySession session = open(service(PHONE, audio)).join().session().orElseThrow();
    assertThat(only().components())
        .containsExactly(
            new LabPolicy.Component(
                1,
                Type.AUDIO,
                Status.ENABLED,
                41_000,
                49_000,
                List.of(
                    "permit out 17 from 192.0.2.9 6000 to 10.46.0.2 5000",
                    "permit in 17 from 10.46.0.2 5000 to 192.0.2.9 6000",
                    "permit out 17 from 192.0.2.9 6001 to 10.46.0.2 5001",
                    "permit in 17 from 10.46.0.2 5001 to 192.0.2.9 6001")));

    MediaComponent video = component(2, Type.VIDEO, PHONE, "192.0.2.9");
    ServiceInformation forked =
        new ServiceInformation(
            Optional.of(USER),
            PHONE,
            List.of(audio.with(Status.ENABLED_UPLINK), video),
            true,
            Optional.empty());
    assertThat(client.modify(session, forked).join().isGranted()).isTrue();
    assertThat(only().severalDialogues()).isTrue();
    assertThat(only().components())
        .extracting(LabPolicy.Component::status)
        .containsExactly(Status.ENABLED_UPLINK, Status.ENABLED);

    assertThat(
            client
                .modify(session, service(PHONE, audio, video.with(Status.REMOVED)))
                .join()
                .isGranted())
        .isTrue();
    assertThat(only().has(Type.VIDEO)).isFalse();

    assertThat(client.close(session).join().isGranted()).isTrue();
    assertThat(lab.policy.size()).isZero();
    assertThat(history.of(Set.of(USER.value())))
        .extracting(Event::kind)
        .containsOnly(Event.Kind.TO_POLICY, Event.Kind.FROM_POLICY)
        .hasSize(8);
  }

  @Test
  void anIpv6EmergencyCallNamesItsServiceAndTheSourcesPrefix() {
    InetAddress phone = Addresses.parse("2001:db8:46:1::7");
    lab.policy.attach(phone, Set.of(Type.AUDIO));

    open(new ServiceInformation(
            Optional.empty(),
            phone,
            List.of(component(1, Type.AUDIO, phone, "2001:db8:9::2")),
            false,
            Optional.of("urn:service:sos.police")))
        .join();

    Session session = lab.policy.sessionsAt(phone).get(0);
    assertThat(session.serviceUrn())
        .isEqualTo(via == PolicyInterface.RX ? "sos.police" : "urn:service:sos.police");
    assertThat(session.components().get(0).filters())
        .startsWith(
            "permit out 17 from 2001:db8:9::/64 6000 to 2001:db8:46:1::7 5000",
            "permit in 17 from 2001:db8:46:1::/64 5000 to 2001:db8:9::2 6000");
  }

  @Test
  void refusalsAreToldApart() {
    InetAddress other = Addresses.parse("10.46.0.3");
    ServiceInformation call = service(other, component(1, Type.AUDIO, other, "192.0.2.9"));
    assertThat(open(call).join().outcome()).isEqualTo(Outcome.UNKNOWN_ADDRESS);

    lab.policy.attach(other, Set.of());

    PolicyAnswer refused = open(call).join();
    assertThat(refused.outcome()).isEqualTo(Outcome.NOT_AUTHORIZED);
    assertThat(refused.detail()).endsWith(via == PolicyInterface.RX ? "5063" : "403");
    assertThat(refused.session()).isEmpty();
    assertThat(open(service(other, MediaComponent.SIGNALLING)).join().isGranted()).isTrue();
  }

  @Test
  void aLostBearerIsReportedOnlyForASessionOfOurs() {
    open(call()).join();

    assertThat(lab.reportFailedAllocation(only(), 2)).isTrue();
    assertThat(lab.abort(only())).isTrue();

    await().until(() -> losses.size() == 2);
    assertThat(losses).extracting(BearerLoss::components).containsExactly(Set.of(2), Set.of());
    keys.clear();
    assertThat(lab.abort(only())).isFalse();
    assertThat(losses).hasSize(2);
  }

  @Test
  void aSessionThatIsGrantedTooLateIsClosed() {
    CompletableFuture<Boolean> pause = lab.pause();
    CompletableFuture<PolicyAnswer> answer = open(call());
    await().during(Duration.ofMillis(100)).until(() -> !answer.isDone());

    clock.advance(PolicyFunction.TIMEOUT);

    assertThat(answer.join().outcome()).isEqualTo(Outcome.SILENT);
    pause.complete(true);
    await().until(() -> lab.granted.size() == 1 && lab.policy.size() == 0);
  }

  @Test
  void whileItIsAwayRequestsFailAtOnceAndThenItIsDialledAgain() {
    lab.close();
    awaitConnected(false);
    assertThat(open(call()).join().outcome()).isEqualTo(Outcome.UNREACHABLE);

    lab.start();

    awaitConnected(true);
    assertThat(open(call()).join().isGranted()).isTrue();
  }

  @Test
  void everyRequestOfABurstBeyondTheLimitsGetsItsAnswer() {
    CompletableFuture<Boolean> pause = lab.pause();
    List<CompletableFuture<PolicyAnswer>> answers =
        Stream.generate(() -> open(call())).limit(4500).toList();
    await().until(() -> answers.stream().anyMatch(CompletableFuture::isDone));
    pause.complete(true);

    assertThat(answers.stream().map(answer -> answer.join().outcome()).distinct())
        .contains(Outcome.GRANTED, Outcome.UNREACHABLE)
        .isSubsetOf(Outcome.GRANTED, Outcome.UNREACHABLE, Outcome.SILENT);
  }

  private void awaitConnected(boolean wanted) {
    await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(30))
        .until(() -> client.status().connected() == wanted);
  }

  private Session only() {
    assertThat(lab.policy.size()).isOne();
    return lab.policy.sessionsAt(PHONE).get(0);
  }

  private CompletableFuture<PolicyAnswer> open(ServiceInformation service) {
    PolicySessionKey key = PolicySessionKey.random(random);
    keys.add(key);
    return client.open(key, service);
  }

  private static ServiceInformation call() {
    return service(PHONE, component(1, Type.AUDIO, PHONE, "192.0.2.9"));
  }

  private static ServiceInformation service(InetAddress phone, MediaComponent... components) {
    return new ServiceInformation(
        Optional.of(USER), phone, List.of(components), false, Optional.empty());
  }

  private static MediaComponent component(int number, Type type, InetAddress phone, String far) {
    List<MediaFlow> flows =
        IntStream.range(0, 2)
            .mapToObj(
                i ->
                    new MediaFlow(
                        i + 1,
                        i == 1,
                        new InetSocketAddress(phone, 5000 + i),
                        new InetSocketAddress(Addresses.parse(far), 6000 + i)))
            .toList();
    return new MediaComponent(
        number,
        type,
        Status.ENABLED,
        41_000,
        49_000,
        OptionalLong.of(2000),
        OptionalLong.of(600),
        flows);
  }
}
