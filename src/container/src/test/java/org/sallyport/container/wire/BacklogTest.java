package org.sallyport.container.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.container.Admission.Rank;
import org.sallyport.container.message.Envelope;

class BacklogTest {
  private final Backlog backlog = new Backlog(0);

  @Test
  void aCallOvertakesAFloodAndTheFloodCannotCrowdItOut() {
    assertThat(fill(Rank.STRANGER, 100)).isEqualTo(Backlog.MAX_MESSAGES);
    assertThat(fill(Rank.REGISTRATION, 100)).isEqualTo(Backlog.MAX_MESSAGES);

    assertThat(backlog.add(message(Rank.SERVICE, 100))).isTrue();

    assertThat(served(2)).containsExactly("SERVICE", "REGISTRATION");
  }

  @Test
  void largeMessagesFillAQueueSooner() {
    assertThat(fill(Rank.STRANGER, 32 * 1024)).isEqualTo(128);
  }

  @Test
  void noRankStarves() {
    Stream.of(Rank.values()).forEach(rank -> fill(rank, 100));

    assertThat(served(16)).containsOnlyOnce("REGISTRATION", "STRANGER");
  }

  @Test
  void callsStandOnlyWhenACrowdOfThemHasWaitedLong() {
    Inbound call = message(Rank.SERVICE, 100);
    fill(Rank.STRANGER, 100);
    assertThat(backlog.standsBehind(call, ms(300))).isFalse();
    assertThat(backlog.standsBehind(message(Rank.STRANGER, 100), ms(300))).isFalse();

    fill(Rank.SERVICE, 100);

    assertThat(backlog.standsBehind(call, ms(200))).isFalse();
    assertThat(backlog.standsBehind(call, ms(300))).isTrue();
  }

  @Test
  void thenAShortWaitIsTooLongUntilASecondHasHadNone() {
    fill(Rank.SERVICE, 100);
    assertThat(backlog.standsBehind(callSince(0), ms(300))).isTrue();

    assertThat(backlog.standsBehind(callSince(1000), ms(1030))).isFalse();
    assertThat(backlog.standsBehind(callSince(1000), ms(1050))).isTrue();
    assertThat(backlog.standsBehind(callSince(1950), ms(2000))).isTrue();
    assertThat(backlog.standsBehind(callSince(3000), ms(3050))).isFalse();
  }

  private static Inbound callSince(int milliseconds) {
    return new Inbound(null, null, null, Rank.SERVICE, ms(milliseconds));
  }

  private static long ms(int milliseconds) {
    return Duration.ofMillis(milliseconds).toNanos();
  }

  private int fill(Rank rank, int size) {
    int taken = 0;
    while (taken < 5000 && backlog.add(message(rank, size))) {
      taken++;
    }
    return taken;
  }

  private List<String> served(int count) {
    return Stream.generate(() -> backlog.next().message().startLine()).limit(count).toList();
  }

  private static Inbound message(Rank rank, int size) {
    byte[] none = {};
    return new Inbound(
        null, new Envelope(rank.name(), List.of(), none).withBody(none, size), null, rank, 0);
  }
}
