package org.sallyport.sip.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.reason.Refusal;

class MessageSyntaxTest {
  private static final String INVITE =
      """
      INVITE sip:bob@example.org SIP/2.0
      From: "Alice" <sip:alice@example.org>;tag=a
      To: <tel:+15550100>
      Call-ID: one
      CSeq: 1 INVITE
      Contact: <sip:alice@[2001:db8::1]:5060>;+sip.instance="<urn:gsma:imei:1-2-3>"
      Route: <sip:192.0.2.1;lr>, <sip:orig@example.org;lr>
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sip:bob@example.org | tel:*100%23;phone-context=example.org
      sip:bob@example.org | sip:*100#@example.org
      sip:bob@example.org | urn:service:sos
      "Alice"             | Jörg, Jr
      "Alice"             | "a \\" <sip:eve@x>"
      <tel:+15550100>     | sip:bob@example.org ; x = y
      CSeq: 1             | CSeq: 4294967295
      Route: <            | RAck: 1 0 INVITE <
      """)
  void whatPhonesWriteIsAccepted(String usual, String other) {
    assertThatCode(() -> MessageSyntax.checkRequest(parse(INVITE.replace(usual, other))))
        .doesNotThrowAnyException();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sip:bob@example.org | <sip:bob@example.org>   | its first line cannot be read
      sip:bob@example.org | sip:bob@ example.org    | its first line cannot be read
      "Alice"             | "Alice                  | its From cannot be read
      "Alice"             | sip:eve@x;              | its From cannot be read
      <tel:+15550100>     | <tel:+15550100          | its To cannot be read
      <tel:+15550100>     | bob                     | its To cannot be read
      .1;lr>              | .1;lr><sip:eve@x>       | its Route cannot be read
      .1;lr>              | .1;lr>;x=<sip:eve@x>    | its Route cannot be read
      :5060>              | :port>                  | its Contact cannot be read
      CSeq: 1             | CSeq: 4294967296        | its CSeq cannot be read
      1 INVITE            | 1 invite                | its CSeq does not name its method
      Route:              | From: <sip:eve@x>;y="   | it has more than one From
      Call-ID             | Subject                 | it has no Call-ID
      Contact             | Subject                 | it has no Contact
      Route:              | Max-Forwards: 256       | its Max-Forwards cannot be read
      Route:              | Expires:                | its Expires cannot be read
      Route:              | Event:                  | its Event cannot be read
      Route:              | Content-Type:           | its Content-Type cannot be read
      """)
  void aFaultIsNamed(String good, String bad, String cause) {
    assertThatThrownBy(() -> MessageSyntax.checkRequest(parse(INVITE.replace(good, bad))))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.text()).contains(cause));
  }

  @Test
  void aDamagedRequestIsRefusedOrElseHasAllThatAProxyReads() {
    Random random = new Random(3261);
    String marks = " ,;:@<>\"\\=%#?/[]\t\0";
    int accepted = 0;
    for (int i = 0; i < 20_000; i++) {
      StringBuilder text = new StringBuilder(INVITE);
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(
            at,
            at + random.nextInt(2),
            random.nextBoolean() ? "" : "" + marks.charAt(random.nextInt(marks.length())));
      }
      try {
        SipMessage request = parse(text.toString());
        MessageSyntax.checkRequest(request);
        accepted++;
        assertThat(Long.parseLong(request.sequence())).isNotNegative();
        for (NameAddress entry : request.addresses("Route")) {
          assertThat(entry.uri()).contains(":").doesNotContain("<", ">", " ");
          assertThat(entry.text().replaceAll("\".*\"", "")).containsOnlyOnce(entry.uri());
        }
      } catch (Refusal | ParseException refused) {
        continue;
      }
    }
    assertThat(accepted).isBetween(2000, 18_000);
  }

  @Test
  void aHeaderIsParsedOnceHoweverTheMessageIsEditedAndForwarded() throws ParseException {
    SipMessage request = parse(INVITE);
    SipUri contact = request.addresses("Contact").get(0).sipUri().orElseThrow();

    SipMessage sent =
        request
            .without("Route")
            .withRequestUri("sip:carol@example.org")
            .with("Path", List.of(new HeaderField("Path", "<sip:p>")))
            .via(List.of("SIP/2.0/UDP p"));

    assertThat(sent.addresses("Contact").get(0).sipUri()).containsSame(contact);
    assertThat(sent.address("From")).containsSame(request.address("From").orElseThrow());
  }

  private static SipMessage parse(String text) throws ParseException {
    byte[] octets = text.getBytes(StandardCharsets.UTF_8);
    return SipMessageParser.datagram(octets, 0, octets.length);
  }
}
