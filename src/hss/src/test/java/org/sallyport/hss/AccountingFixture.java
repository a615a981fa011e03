package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.hss.HssFixture.DOMAIN;
import static org.sallyport.hss.HssFixture.KEYS;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.AccountingKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.hss.bearer.BearerLossRtrSender;
import org.sallyport.hss.bearer.Bearers;
import org.sallyport.hss.radius.Accounting;
import org.sallyport.hss.radius.AccountingServer;
import org.sallyport.hss.subscriber.RegistrationState;
import org.sallyport.hss.subscriber.SubscriberSummary;
import org.sallyport.state.testing.Engine;

/** Accounting on loopback, with an S-CSCF whose answers the test gives. */
abstract class AccountingFixture {
  static final Imsi ANN = new Imsi("001010000000001");
  static final Imsi BOB = new Imsi("001010000000002");
  static final ServerName SCSCF = new ServerName("sip:127.0.0.1:6060");
  static final DiameterIdentity NODE = new DiameterIdentity("scscf.ims.test", DOMAIN);
  static final Duration NEVER = Duration.ofHours(1);
  static final Duration SOON = Duration.ofMillis(20);

  /** An RTR that waits for its answer. */
  record Asked(Rtr request, CompletableFuture<CxResult> answer) {}

  final BlockingQueue<Asked> rtrs = new LinkedBlockingQueue<>();
  final List<String> reasons = new CopyOnWriteArrayList<>();
  volatile Instant now = Instant.EPOCH;
  @Parameter Engine engine;
  @TempDir Path data;
  HssFixture fixture;
  AccountingServer server;
  Ggsn ggsn;
  private BearerLossRtrSender rtrSender;

  @BeforeEach
  void provision() throws IOException {
    fixture = new HssFixture(engine, data);
    fixture.load(
        "imsi,ki,opc,msisdn", ANN + "," + KEYS + ",15550001", BOB + "," + KEYS + ",15550002");
    listen(NEVER, NEVER, Map.of());
  }

  @AfterEach
  void close() {
    stop();
    fixture.close();
  }

  void listen(Duration rtaTimeout, Duration retry, Map<String, String> settings)
      throws IOException {
    stop();
    rtrSender =
        new BearerLossRtrSender(
            fixture.store,
            (scscf, request) -> {
              Asked asked = new Asked(request, new CompletableFuture<>());
              rtrs.add(asked);
              return asked.answer();
            },
            new BearerLossRtrSender.Timing(rtaTimeout, retry));
    Journal journal = (who, refusal) -> reasons.add(refusal.reason().code());
    server =
        AccountingServer.start(
            new AccountingServer.Options(
                List.of(new InetSocketAddress("127.0.0.1", 0)),
                List.of(Prefix.parse("127.0.0.0/30")),
                Settings.of(Map.of("radius-secret", Ggsn.SECRET))
                    .get(SettingKeys.RADIUS_SECRET)
                    .orElseThrow(),
                Settings.of(settings).get(AccountingKeys.RADIUS_TIMESTAMPS)),
            new Accounting(new Bearers(fixture.store, rtrSender), Settings.of(settings), journal),
            journal,
            () -> now);
    ggsn = new Ggsn("127.0.0.1", server.port());
  }

  void crash() throws Exception {
    stop();
    fixture.database.crash();
    fixture.close();
    fixture = new HssFixture(engine, data);
  }

  Maa mar(Imsi user, AuthScheme scheme) {
    return fixture
        .hss
        .multimediaAuth(Mar.of(user.impi(DOMAIN), user.temporaryImpu(DOMAIN), SCSCF, scheme), NODE)
        .join();
  }

  void sar(Imsi user, Sar.Type type) {
    Sar request = Sar.of(user.impi(DOMAIN), user.temporaryImpu(DOMAIN), SCSCF, type);
    assertThat(fixture.hss.serverAssignment(request, NODE).join().result())
        .isEqualTo(CxResult.SUCCESS);
  }

  void register(Imsi user, AuthScheme scheme) {
    assertThat(mar(user, scheme).result()).isEqualTo(CxResult.SUCCESS);
    sar(user, Sar.Type.REGISTRATION);
  }

  /** The address, or empty text. */
  String bound(Imsi user) {
    return summary(user).bearer().map(Object::toString).orElse("");
  }

  boolean isRegistered(Imsi user) {
    return summary(user).state() == RegistrationState.REGISTERED;
  }

  boolean isRtrPending(Imsi user) {
    return fixture.store.read(
        rows -> rows.byImsi(user).orElseThrow().registration().isRtrPending());
  }

  CompletableFuture<CxResult> rtrFor(Imsi user) throws InterruptedException {
    Asked asked = Objects.requireNonNull(rtrs.poll(20, TimeUnit.SECONDS), "no RTR came");
    assertThat(asked.request()).isEqualTo(Rtr.bearerLost(user.impi(DOMAIN)));
    return asked.answer();
  }

  private SubscriberSummary summary(Imsi user) {
    return fixture.store.find(user.digits()).get(0);
  }

  private void stop() {
    if (server != null) {
      ggsn.close();
      server.close();
      rtrSender.close();
    }
  }
}
