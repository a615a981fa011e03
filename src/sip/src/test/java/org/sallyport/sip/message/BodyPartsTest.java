package org.sallyport.sip.message;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class BodyPartsTest {
  private static final String SDP = "v=0\r\nm=audio 2 RTP/AVP 0\r\n";

  @Test
  void aBodyIsFoundAloneOrBesideALocation() throws ParseException {
    String parts =
        "--b.1\r\nContent-Type: application/pidf+xml\r\n\r\n<presence/>\r\n"
            + "--b.1\r\nContent-ID: <x>\r\ncontent-type: Application/SDP\r\n\r\n"
            + SDP
            + "\r\n--b.1--\r\n";

    assertThat(sdpOf("application/sdp;charset=utf-8", SDP)).contains(SDP);
    assertThat(sdpOf("multipart/mixed; boundary=\"b.1\"", parts)).contains(SDP);
    assertThat(sdpOf("multipart/mixed;boundary=bx1", parts)).isEmpty();
    assertThat(sdpOf("multipart/mixed", parts)).isEmpty();
    assertThat(sdpOf("text/plain", SDP)).isEmpty();
  }

  @Test
  void partsAreSearchedTwoLevelsDeep() throws ParseException {
    String inner = part("a", "application/sdp", SDP);
    String middle = part("b", "multipart/alternative;boundary=a", inner);

    assertThat(sdpOf("multipart/mixed;boundary=b", middle)).contains(SDP);
    assertThat(sdpOf("multipart/mixed;boundary=c", part("c", "multipart/mixed;boundary=b", middle)))
        .isEmpty();
  }

  private static String part(String boundary, String type, String body) {
    return "--%s\r\nContent-Type: %s\r\n\r\n%s\r\n--%1$s--".formatted(boundary, type, body);
  }

  private static Optional<String> sdpOf(String type, String body) throws ParseException {
    byte[] octets =
        ("INVITE sip:a@b SIP/2.0\r\nContent-Type: " + type + "\r\n\r\n" + body)
            .getBytes(StandardCharsets.UTF_8);
    return BodyParts.ofType(SipMessageParser.datagram(octets, 0, octets.length), "application/sdp")
        .map(sdp -> new String(sdp, StandardCharsets.UTF_8));
  }
}
