package org.sallyport.core.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;

/** The bounds of the history, and how names and addresses meet in it. */
class HistoryTest {
  private static final long BUDGET = 200_000;

  private final History history = new History(InstantSource.fixed(Instant.EPOCH), BUDGET);

  @Test
  void aFloodFromOneSenderPushesOutOnlyItsOwnEvents() {
    add("alice", "first");
    IntStream.range(0, 10_000).forEach(serial -> add("192.0.2.9", "flood " + serial));

    assertThat(texts("alice")).containsExactly("first");
    assertThat(texts("192.0.2.9")).hasSize(200).endsWith("flood 9999");
  }

  @Test
  void manySendersStayWithinTheBudgetAndTheQuietestGoFirst() {
    for (int serial = 0; serial < 10_000; serial++) {
      add("phone" + serial, "hello");
      history.link(
          new Impi("phone" + serial), Addresses.parse("10.0." + serial / 250 + "." + serial % 250));
      history.refused("phone" + serial, new Refusal(CoreReason.UNKNOWN_SUBSCRIBER, "No."));
      assertThat(history.size()).isLessThanOrEqualTo(BUDGET);
    }

    assertThat(texts("phone0")).isEmpty();
    assertThat(texts("phone9999")).containsExactly("hello", "unknown-subscriber");
    assertThat(history.failures(5000))
        .hasSize(1000)
        .first()
        .matches(failure -> failure.who().equals("phone9999"));
  }

  @Test
  void aUserHasItsAddressesEventsButNotThoseOfItsNeighbours() {
    InetAddress shared = Addresses.parse("192.0.2.1");
    history.link(new Impi("alice"), shared);
    history.link(new Impi("bob"), shared);
    add("alice", "1");
    add("192.0.2.1", "2");
    add("bob", "3");

    assertThat(texts("alice")).containsExactly("1", "2");
    assertThat(texts("192.0.2.1")).containsExactly("1", "2", "3");
  }

  @Test
  void eventsComeBackWholeWhileTheirMemoryIsUsedAgain() {
    Random random = new Random(1);
    InetSocketAddress from = new InetSocketAddress(Addresses.parse("2001:db8::1"), 65_535);
    InetSocketAddress to = new InetSocketAddress(Addresses.parse("192.0.2.1"), 5060);
    Map<String, byte[]> sent = new HashMap<>();
    for (int serial = 0; serial < 5000; serial++) {
      byte[] octets = new byte[random.nextInt(700)];
      random.nextBytes(octets);
      sent.put("é" + serial, octets);
      // One sender exceeds its own limit, and the others the budget.
      String who = "phone" + (random.nextBoolean() ? 0 : serial / 10);
      history.add(
          who,
          Event.Kind.HSS,
          "é" + serial,
          who,
          Optional.of(new Packet("sip", true, from, to, octets)));
    }

    assertThat(history.capacity()).isLessThan(BUDGET + 1000);
    assertThat(history.of(history.around(any -> true)))
        .hasSizeGreaterThan(200)
        .allSatisfy(
            event -> {
              Packet packet = event.packet().orElseThrow();
              assertThat(packet.masked()).isEqualTo(sent.get(event.text()));
              assertThat(List.of(packet.from, packet.to)).containsExactly(from, to);
              assertThat(event.detail()).startsWith("phone");
            });
  }

  private void add(String who, String text) {
    history.add(who, Event.Kind.FROM_PHONE, text, "", Optional.empty());
  }

  private List<String> texts(String who) {
    return history.of(history.around(who::equals)).stream().map(Event::text).toList();
  }
}
