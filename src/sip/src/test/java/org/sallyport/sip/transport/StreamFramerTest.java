package org.sallyport.sip.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.SipMessage;

class StreamFramerTest {
  private static final String STREAM =
      "\r\nA\r\nl: 3\r\n\r\nabc"
          + "B\r\nContent-Length: 40000\r\n\r\n"
          + "\n".repeat(40_000)
          + "\r\n\r\nC\n\n"
          + "D\r\nContent-Length: 1\r\n\r\nd";

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7, 1000, 65_536})
  void thePiecesThatAStreamComesInChangeNothing(int piece) throws Refusal {
    StreamFramer framer = new StreamFramer();
    byte[] octets = STREAM.getBytes(StandardCharsets.US_ASCII);
    List<SipMessage> messages = new ArrayList<>();

    for (int at = 0; at < octets.length; at += piece) {
      messages.addAll(
          framer.feed(ByteBuffer.wrap(octets, at, Math.min(piece, octets.length - at))));
    }

    assertThat(messages)
        .extracting(SipMessage::startLine, one -> one.body().length, SipMessage::size)
        .containsExactly(
            tuple("A", 3, 14), tuple("B", 0, 40_028), tuple("C", 0, 3), tuple("D", 1, 25));
    assertThat(framer.isMidMessage()).isFalse();
    assertThat(framer.heldOctets()).isZero();
  }
}
