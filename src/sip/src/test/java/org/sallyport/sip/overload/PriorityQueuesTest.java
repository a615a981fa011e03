package org.sallyport.sip.overload;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.overload.OverloadControl.Priority;

class PriorityQueuesTest {
  private final PriorityQueues queues = new PriorityQueues(0);

  @Test
  void aCallOvertakesAFloodAndTheFloodCannotCrowdItOut() {
    assertThat(fill(Priority.UNAUTHENTICATED, 100)).isEqualTo(PriorityQueues.MAX_MESSAGES);
    assertThat(fill(Priority.REGISTRATION, 100)).isEqualTo(PriorityQueues.MAX_MESSAGES);

    assertThat(queues.add(message(Priority.SERVICE, 100))).isTrue();

    assertThat(served(2)).containsExactly("SERVICE", "REGISTRATION");
  }

  @Test
  void largeMessagesFillAQueueSooner() {
    assertThat(fill(Priority.UNAUTHENTICATED, 32 * 1024)).isEqualTo(128);
  }

  @Test
  void noPriorityStarves() {
    Stream.of(Priority.values()).forEach(priority -> fill(priority, 100));

    assertThat(served(16)).containsOnlyOnce("REGISTRATION", "UNAUTHENTICATED");
  }

  @Test
  void callsStandOnlyWhenACrowdOfThemHasWaitedLong() {
    QueuedMessage call = message(Priority.SERVICE, 100);
    fill(Priority.UNAUTHENTICATED, 100);
    assertThat(queues.standsBehind(call, ms(300))).isFalse();
    assertThat(queues.standsBehind(message(Priority.UNAUTHENTICATED, 100), ms(300))).isFalse();

    fill(Priority.SERVICE, 100);

    assertThat(queues.standsBehind(call, ms(200))).isFalse();
    assertThat(queues.standsBehind(call, ms(300))).isTrue();
  }

  @Test
  void thenAShortWaitIsTooLongUntilASecondHasHadNone() {
    fill(Priority.SERVICE, 100);
    assertThat(queues.standsBehind(callSince(0), ms(300))).isTrue();

    assertThat(queues.standsBehind(callSince(1000), ms(1030))).isFalse();
    assertThat(queues.standsBehind(callSince(1000), ms(1050))).isTrue();
    assertThat(queues.standsBehind(callSince(1950), ms(2000))).isTrue();
    assertThat(queues.standsBehind(callSince(3000), ms(3050))).isFalse();
  }

  private static QueuedMessage callSince(int milliseconds) {
    return new QueuedMessage(null, null, Priority.SERVICE, ms(milliseconds));
  }

  private static long ms(int milliseconds) {
    return Duration.ofMillis(milliseconds).toNanos();
  }

  private int fill(Priority priority, int size) {
    int taken = 0;
    while (taken < 5000 && queues.add(message(priority, size))) {
      taken++;
    }
    return taken;
  }

  private List<String> served(int count) {
    return Stream.generate(() -> queues.next().message().startLine()).limit(count).toList();
  }

  private static QueuedMessage message(Priority priority, int size) {
    byte[] none = {};
    return new QueuedMessage(
        new SipMessage(priority.name(), List.of(), none).withBody(none, size), null, priority, 0);
  }
}
