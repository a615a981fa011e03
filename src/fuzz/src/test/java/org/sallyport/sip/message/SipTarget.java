package org.sallyport.sip.message;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.reason.Refusal;
import org.sallyport.fuzz.Target;
import org.sallyport.sip.transport.StreamFramer;

/** A SIP message, as a datagram and as a stream that comes in pieces. */
public final class SipTarget implements Target {
  private static final String SAMPLES = "sipapp/src/test/resources/handsets";

  @Override
  public List<byte[]> seeds() throws IOException {
    List<byte[]> seeds =
        new ArrayList<>(
            Target.utf8(
                "SIP/2.0 200 OK\r\nv: SIP/2.0/TCP [::1]:5060;branch=z9hG4bK1,\r\n SIP/2.0/UDP a\r\nCSeq: 1 BYE\r\nl: 2\r\n\r\nab\r\n\r\nACK sip:a@b SIP/2.0\nt: \"a,\\\"\" <sip:a@b;x>;tag=1\n\n"));
    seeds.addAll(Target.files(SAMPLES));
    return seeds;
  }

  @Override
  public boolean check(byte[] input) throws ParseException {
    assertThat(frame(input, 1 + input.length / 7))
        .as("however TCP cuts it")
        .isEqualTo(frame(input, input.length));
    SipMessage message;
    try {
      message =
          SipMessageParser.datagram(
              input, SipMessageParser.skipLineEnds(input, 0, input.length), input.length);
    } catch (ParseException refused) {
      return false;
    }
    // The transport policy reads these of any message, and expects no exception.
    message.topVia();
    message.toTag();
    message.entries("Contact").forEach(NameAddress::parse);
    assertThat(message.status()).isBetween(0, 999);

    try {
      MessageSyntax.checkResponse(message);
      MessageSyntax.checkRequest(message);
    } catch (Refusal malformed) {
      assertThat(malformed.reason().status()).isIn(400, 505);
    }

    // What we pass on has the same headers and body: nothing hides in a value.
    if (message.fields().size() < MessageLimits.MAX_FIELDS) {
      byte[] sent = message.via(message.lines("Via")).octets();
      SipMessage again = SipMessageParser.datagram(sent, 0, sent.length);
      assertThat(meaning(again)).isEqualTo(meaning(message));
    }
    return true;
  }

  /** Empty if the stream is refused. */
  private static Optional<List<Object>> frame(byte[] input, int piece) {
    StreamFramer framer = new StreamFramer();
    List<Object> messages = new ArrayList<>();
    try {
      for (int at = 0; at < input.length; at += piece) {
        framer
            .feed(ByteBuffer.wrap(input, at, Math.min(piece, input.length - at)))
            .forEach(message -> messages.add(meaning(message)));
      }
    } catch (Refusal refused) {
      return Optional.empty();
    }
    return Optional.of(messages);
  }

  private static List<Object> meaning(SipMessage message) {
    return List.of(
        message.startLine(),
        message.lines("Via").stream().map(String::strip).toList(),
        message.fields().stream()
            .filter(field -> !field.is("Via") && !field.is("Content-Length"))
            .map(field -> field.name() + ":" + field.value())
            .toList(),
        ByteBuffer.wrap(message.body()));
  }
}
