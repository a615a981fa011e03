package org.sallyport.sip.transaction;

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
  private static final InboundMessage NEWCOMER = request(-1);
  private final UnauthenticatedQueue lobby = new UnauthenticatedQueue(0);

  @Test
  void aBurstMayQueueUntilItHasWaitedLong() {
    enter(10 * UnauthenticatedQueue.CROWD);

    assertThat(lobby.hasRoom(NEWCOMER, ms(200))).isTrue();
    assertThat(lobby.hasRoom(NEWCOMER, ms(300))).isFalse();
  }

  @Test
  void aFewThatWaitLongAreNoStorm() {
    enter(UnauthenticatedQueue.CROWD - 1);

    assertThat(lobby.hasRoom(NEWCOMER, ms(5000))).isTrue();
  }

  @Test
  void aStormKeepsTheQueueShortUntilItHasBeenCalmForASecond() {
    List<InboundMessage> crowd = enter(UnauthenticatedQueue.CROWD);
    assertThat(lobby.hasRoom(NEWCOMER, ms(300))).isFalse();

    crowd
        .subList(UnauthenticatedQueue.ROOM_IN_STORM - 1, UnauthenticatedQueue.CROWD)
        .forEach(lobby::leave);
    assertThat(lobby.hasRoom(NEWCOMER, ms(400))).isTrue();
    lobby.enter(request(-2), ms(400));
    assertThat(lobby.hasRoom(NEWCOMER, ms(1200))).isFalse();
    assertThat(lobby.isInStorm(ms(2100))).isTrue();

    assertThat(lobby.hasRoom(NEWCOMER, ms(2300))).isTrue();
  }

  @Test
  void thereIsRoomForTheRepeatOfOneThatGotIn() {
    lobby.leave(enter(UnauthenticatedQueue.CROWD + 1).get(0));

    assertThat(lobby.hasRoom(NEWCOMER, ms(300))).isFalse();
    assertThat(lobby.hasRoom(request(0), ms(300))).isTrue();
  }

  private List<InboundMessage> enter(int count) {
    List<InboundMessage> crowd =
        IntStream.range(0, count).mapToObj(UnauthenticatedQueueTest::request).toList();
    crowd.forEach(stranger -> lobby.enter(stranger, 0));
    return crowd;
  }

  private static InboundMessage request(int call) {
    List<HeaderField> fields = List.of(new HeaderField("Call-ID", "c" + call));
    return new InboundMessage(
        null,
        SipMessage.request("REGISTER", "sip:home", fields, new byte[0]),
        new Flow(Transport.UDP, PORT, PORT),
        Priority.UNAUTHENTICATED,
        0);
  }

  private static long ms(int milliseconds) {
    return Duration.ofMillis(milliseconds).toNanos();
  }
}
