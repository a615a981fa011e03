package org.sallyport.container.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sallyport.container.Admission.Rank;
import org.sallyport.container.Link;
import org.sallyport.container.message.Envelope;
import org.sallyport.container.message.Field;
import org.sallyport.core.net.Transport;

class LobbyTest {
  private static final InetSocketAddress PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 5060);
  private static final Inbound NEWCOMER = request(-1);
  private final Lobby lobby = new Lobby(0);

  @Test
  void aBurstMayQueueUntilItHasWaitedLong() {
    enter(10 * Lobby.CROWD);

    assertThat(lobby.hasRoom(NEWCOMER, ms(200))).isTrue();
    assertThat(lobby.hasRoom(NEWCOMER, ms(300))).isFalse();
  }

  @Test
  void aFewThatWaitLongAreNoStorm() {
    enter(Lobby.CROWD - 1);

    assertThat(lobby.hasRoom(NEWCOMER, ms(5000))).isTrue();
  }

  @Test
  void aStormKeepsTheQueueShortUntilItHasBeenCalmForASecond() {
    List<Inbound> crowd = enter(Lobby.CROWD);
    assertThat(lobby.hasRoom(NEWCOMER, ms(300))).isFalse();

    crowd.subList(Lobby.ROOM_IN_STORM - 1, Lobby.CROWD).forEach(lobby::leave);
    assertThat(lobby.hasRoom(NEWCOMER, ms(400))).isTrue();
    lobby.enter(request(-2), ms(400));
    assertThat(lobby.hasRoom(NEWCOMER, ms(1200))).isFalse();
    assertThat(lobby.isInStorm(ms(2100))).isTrue();

    assertThat(lobby.hasRoom(NEWCOMER, ms(2300))).isTrue();
  }

  @Test
  void thereIsRoomForTheRepeatOfOneThatGotIn() {
    lobby.leave(enter(Lobby.CROWD + 1).get(0));

    assertThat(lobby.hasRoom(NEWCOMER, ms(300))).isFalse();
    assertThat(lobby.hasRoom(request(0), ms(300))).isTrue();
  }

  private List<Inbound> enter(int count) {
    List<Inbound> crowd = IntStream.range(0, count).mapToObj(LobbyTest::request).toList();
    crowd.forEach(stranger -> lobby.enter(stranger, 0));
    return crowd;
  }

  private static Inbound request(int call) {
    List<Field> fields = List.of(new Field("Call-ID", "c" + call));
    return new Inbound(
        null,
        Envelope.request("REGISTER", "sip:home", fields, new byte[0]),
        new Link(Transport.UDP, PORT, PORT),
        Rank.STRANGER,
        0);
  }

  private static long ms(int milliseconds) {
    return Duration.ofMillis(milliseconds).toNanos();
  }
}
