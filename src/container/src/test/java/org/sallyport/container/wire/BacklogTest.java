package org.sallyport.container.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.container.Admission.Rank;
import org.sallyport.container.message.Envelope;

class BacklogTest {
  private final Backlog backlog = new Backlog();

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
    long late = Duration.ofMillis(300).toNanos();
    Inbound call = message(Rank.SERVICE, 100);
    fill(Rank.STRANGER, 100);
    assertThat(backlog.standsBehind(call, late)).isFalse();
    assertThat(backlog.standsBehind(message(Rank.STRANGER, 100), late)).isFalse();

    fill(Rank.SERVICE, 100);

    assertThat(backlog.standsBehind(call, Duration.ofMillis(200).toNanos())).isFalse();
    assertThat(backlog.standsBehind(call, late)).isTrue();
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
