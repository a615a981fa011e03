package org.sallyport.sip.overload;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.overload.OverloadControl.Priority;

class UnauthenticatedQueueTest {
  private static final InetSocketAddress PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 5060);
  private static final QueuedMessage NEWCOMER = request(-1);
  private final UnauthenticatedQueue queue = new UnauthenticatedQueue(0);

  @Test
  void aBurstMayQueueUntilItHasWaitedLong() {
    enter(10 * UnauthenticatedQueue.MIN_STANDING);

    assertThat(queue.hasRoom(NEWCOMER, ms(200))).isTrue();
    assertThat(queue.hasRoom(NEWCOMER, ms(300))).isFalse();
  }

  @Test
  void aFewThatWaitLongAreNoStorm() {
    enter(UnauthenticatedQueue.MIN_STANDING - 1);

    assertThat(queue.hasRoom(NEWCOMER, ms(5000))).isTrue();
  }

  @Test
  void aStormKeepsTheQueueShortUntilItHasBeenCalmForASecond() {
    List<QueuedMessage> crowd = enter(UnauthenticatedQueue.MIN_STANDING);
    assertThat(queue.hasRoom(NEWCOMER, ms(300))).isFalse();

    crowd
        .subList(UnauthenticatedQueue.ROOM_IN_STORM - 1, UnauthenticatedQueue.MIN_STANDING)
        .forEach(queue::leave);
    assertThat(queue.hasRoom(NEWCOMER, ms(400))).isTrue();
    queue.enter(request(-2), ms(400));
    assertThat(queue.hasRoom(NEWCOMER, ms(1200))).isFalse();
    assertThat(queue.isInStorm(ms(2100))).isTrue();

    assertThat(queue.hasRoom(NEWCOMER, ms(2300))).isTrue();
  }

  @Test
  void thereIsRoomForTheRepeatOfOneThatGotIn() {
    queue.leave(enter(UnauthenticatedQueue.MIN_STANDING + 1).get(0));

    assertThat(queue.hasRoom(NEWCOMER, ms(300))).isFalse();
    assertThat(queue.hasRoom(request(0), ms(300))).isTrue();
  }

  private List<QueuedMessage> enter(int count) {
    List<QueuedMessage> crowd =
        IntStream.range(0, count).mapToObj(UnauthenticatedQueueTest::request).toList();
    crowd.forEach(request -> queue.enter(request, 0));
    return crowd;
  }

  private static QueuedMessage request(int call) {
    List<HeaderField> fields = List.of(new HeaderField("Call-ID", "c" + call));
    return new QueuedMessage(
        SipMessage.request("REGISTER", "sip:home", fields, new byte[0]),
        new Flow(Transport.UDP, PORT, PORT),
        Priority.UNAUTHENTICATED,
        0);
  }

  private static long ms(int milliseconds) {
    return Duration.ofMillis(milliseconds).toNanos();
  }
}
