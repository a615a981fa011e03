package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.sallyport.hss.Ggsn.INTERIM;
import static org.sallyport.hss.Ggsn.SECRET;
import static org.sallyport.hss.Ggsn.START;
import static org.sallyport.hss.Ggsn.STOP;
import static org.sallyport.hss.Ggsn.attribute;
import static org.sallyport.hss.Ggsn.framed;
import static org.sallyport.hss.Ggsn.imsi;
import static org.sallyport.hss.Ggsn.of3gpp;
import static org.sallyport.hss.Ggsn.text;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Prefix;
import org.sallyport.cx.AuthData;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.Maa;
import org.sallyport.state.testing.OnBothDatabases;

/** Which address is bound to whom (TR 33.978 6.2.1). */
@OnBothDatabases
class AccountingTest extends AccountingFixture {
  private static final byte[] FIRST = framed("10.45.0.1");
  private static final byte[] SECOND = framed("10.45.0.2");
  private static final byte[] PREFIX = framed("2001:db8:1:2::/64");

  @Test
  void aStartIsOnDiskWhenItIsConfirmed() throws Exception {
    assertThat(mar(ANN, AuthScheme.EARLY_IMS)).isEqualTo(Maa.of(Maa.NO_ADDRESS_BOUND));
    ggsn.report(START, imsi(ANN), FIRST, PREFIX, interfaceId(1));
    crash();
    assertThat(covered(ANN, "10.45.0.1", "10.45.0.2", "2001:db8:1:2::99", "2001:db8:1:3::1"))
        .containsExactly("10.45.0.1", "2001:db8:1:2::99");
  }

  @Test
  void theImsiNamesTheSubscriberOrElseTheMsisdn() throws IOException {
    ggsn.report(START, text(31, "+15550002"), SECOND);
    ggsn.report(START, text(31, "15550002"), of3gpp(text(10, "5"), text(1, ANN + "\0")), FIRST);
    assertThat(List.of(bound(ANN), bound(BOB))).containsExactly("10.45.0.1", "10.45.0.2");

    ggsn.send(
        ggsn.request(
            SECRET, START, imsi(new Imsi("001019999999999")), text(31, "15550002"), FIRST));
    ggsn.expectSilence();
    assertThat(reasons).containsExactly("radius-unknown-subscriber");
    assertThat(List.of(bound(ANN), bound(BOB))).containsExactly("", "10.45.0.2");
  }

  @ParameterizedTest
  @CsvSource({
    "10.45.0.1, 10.45.0.1, ''",
    "2001:db8:1:2::/64, 2001:db8:1:2::/64, ''",
    "2001:db8:1:2::/64, 2001:db8:1::/56, ''",
    "2001:db8:1::/56, 2001:db8:1:2::7/128, ''",
    "2001:db8:1::/64, 2001:db8:1:1::/64, 2001:db8:1::/64"
  })
  void anAddressIsTakenFromWhoeverHadIt(String anns, String bobs, String left) throws IOException {
    ggsn.report(START, imsi(ANN), framed(anns));
    ggsn.report(START, imsi(BOB), framed(bobs));
    assertThat(List.of(bound(ANN), bound(BOB)))
        .containsExactly(left, Prefix.parse(bobs).toString());
  }

  @Test
  void aSharedPrefixIsBoundWithItsInterfaceId() throws IOException {
    listen(NEVER, NEVER, Map.of("radius-shared-prefixes", "true"));
    ggsn.report(START, imsi(ANN), PREFIX, interfaceId(1));
    ggsn.report(START, imsi(BOB), PREFIX, interfaceId(2));
    assertThat(covered(ANN, "2001:db8:1:2::1", "2001:db8:1:2::2", "2001:db8:1:3::1"))
        .containsExactly("2001:db8:1:2::1");
  }

  @Test
  void aStopActsOnlyOnTheStoredAddressAndTheLastContext() throws IOException {
    ggsn.report(START, imsi(ANN), FIRST, PREFIX, text(44, "a"));
    ggsn.report(STOP, imsi(ANN), SECOND);
    ggsn.report(STOP, imsi(BOB), FIRST);
    ggsn.report(STOP, FIRST, text(44, "b"));
    ggsn.report(STOP, imsi(ANN), FIRST, of3gpp(attribute(11, new byte[] {0})));
    assertThat(bound(ANN)).isEqualTo("10.45.0.1 and 2001:db8:1:2::/64");
    assertThat(reasons)
        .containsExactly("radius-other-bearer", "radius-other-bearer", "radius-unknown-subscriber");
    ggsn.report(STOP, FIRST, text(44, "a"));
    assertThat(bound(ANN)).isEmpty();

    listen(NEVER, NEVER, Map.of("radius-stop-indicator", "true"));
    ggsn.report(START, imsi(ANN), FIRST);
    ggsn.report(STOP, imsi(ANN), FIRST);
    assertThat(bound(ANN)).isEqualTo("10.45.0.1");
    ggsn.report(STOP, imsi(ANN), FIRST, of3gpp(attribute(11, new byte[] {-1})));
    assertThat(bound(ANN)).isEmpty();
  }

  @Test
  void aRepeatIsConfirmedAgainButActsOnce() throws IOException {
    byte[] start = ggsn.report(START, imsi(ANN), FIRST);
    ggsn.report(STOP, imsi(ANN), FIRST);
    ggsn.send(start);
    ggsn.confirmation(start);
    assertThat(bound(ANN)).isEmpty();

    now = now.plusSeconds(31);
    ggsn.send(start);
    ggsn.confirmation(start);
    assertThat(bound(ANN)).isEqualTo("10.45.0.1");
  }

  @Test
  void anUpdateChangesItsOwnSessionAndRevivesNone() throws IOException {
    ggsn.report(START, imsi(ANN), PREFIX, text(44, "a"));
    register(ANN, AuthScheme.EARLY_IMS);
    ggsn.report(INTERIM, imsi(ANN), PREFIX, FIRST, text(44, "a"));
    ggsn.report(INTERIM, imsi(ANN), PREFIX, text(44, "a"));
    ggsn.report(INTERIM, imsi(ANN), SECOND, text(44, "older"));
    assertThat(bound(ANN)).isEqualTo("10.45.0.1 and 2001:db8:1:2::/64");
    assertThat(isRtrPending(ANN)).isFalse();

    ggsn.report(INTERIM, imsi(ANN), SECOND, text(44, "a"));
    assertThat(bound(ANN)).isEqualTo("10.45.0.2");
    assertThat(isRtrPending(ANN)).isTrue();
    ggsn.report(STOP, imsi(ANN), SECOND);
    ggsn.report(INTERIM, imsi(ANN), SECOND, text(44, "a"));
    assertThat(bound(ANN)).isEmpty();
  }

  @Test
  void strangersWrongSecretsAndBrokenPacketsGetSilence() throws IOException {
    try (Ggsn stranger = new Ggsn("127.0.0.9", server.port())) {
      stranger.send(stranger.request(SECRET, START, imsi(ANN), FIRST));
    }
    await().until(() -> !reasons.isEmpty());
    ggsn.send(ggsn.request("another secret", START, imsi(ANN), FIRST));
    List<byte[]> broken =
        List.of(
            new byte[3],
            Arrays.copyOf(ggsn.request(SECRET, START, imsi(ANN), FIRST), 25),
            ggsn.request(SECRET, START, imsi(ANN), new byte[] {8, 40, 1}),
            ggsn.request(SECRET, START, imsi(ANN)),
            ggsn.request(SECRET, START, imsi(ANN), framed("255.255.255.254")),
            ggsn.request(SECRET, START, imsi(ANN), framed("::/0")),
            ggsn.request(SECRET, START, imsi(ANN), attribute(97, new byte[] {0, 64, 32})),
            ggsn.request(SECRET, START, of3gpp(new byte[] {1, 0}), FIRST),
            ggsn.request(SECRET, START, of3gpp(text(1, "not digits")), FIRST));
    for (byte[] packet : broken) {
      ggsn.send(packet);
    }
    ggsn.expectSilence();
    assertThat(bound(ANN)).isEmpty();
    assertThat(reasons).startsWith("radius-unknown-client", "radius-wrong-secret");
    assertThat(reasons.subList(2, reasons.size()))
        .hasSameSizeAs(broken)
        .containsOnly("radius-malformed");
  }

  @Test
  void aStartThatCannotBeStoredIsNotConfirmed() throws IOException {
    fixture.database.close();
    ggsn.send(ggsn.request(SECRET, START, imsi(ANN), FIRST));
    ggsn.expectSilence();
    assertThat(reasons).containsExactly("radius-not-stored");
  }

  @Test
  void paddingIsSkippedAndAProxyGetsItsStateBack() throws IOException {
    byte[] request = ggsn.request(SECRET, START, imsi(ANN), text(33, "hop"), FIRST);
    ggsn.send(Arrays.copyOf(request, request.length + 6));
    assertThat(ggsn.confirmation(request)).isEqualTo(text(33, "hop"));
  }

  private static byte[] interfaceId(long id) {
    return attribute(96, ByteBuffer.allocate(8).putLong(id).array());
  }

  private List<String> covered(Imsi user, String... sources) {
    AuthData.EarlyIms early = mar(user, AuthScheme.EARLY_IMS).earlyIms().orElseThrow();
    return Stream.of(sources).filter(source -> early.covers(Addresses.parse(source))).toList();
  }
}
