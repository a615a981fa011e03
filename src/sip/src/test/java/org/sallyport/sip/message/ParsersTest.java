package org.sallyport.sip.message;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The parsers that are written for speed, against their grammars as regular expressions. */
class ParsersTest {
  private static final int ROUNDS = 20_000;
  private static final String HOST = "([a-z0-9._-]+|\\[[0-9a-f:.]+\\])";
  private static final Pattern URI =
      Pattern.compile("(?i)sips?:(?:([^@]*)@)?" + HOST + "(?::([0-9]{1,5}))?(;[^?]*)?(?:\\?.*)?");
  private static final Pattern VIA =
      Pattern.compile(
          "(?i)SIP\\s*/\\s*2\\.0\\s*/\\s*([\\w.!%*+`'~-]+)\\s+"
              + HOST
              + "(?:\\s*:\\s*([0-9]{1,5}))?\\s*(;.*)?");

  private final Random random = new Random(1);

  @Test
  void uris() {
    int valid = 0;
    for (int round = 0; round < ROUNDS; round++) {
      String text = damaged("sip:+1;a=b@Host.test:5060;lr;Transport=tcp?x=y", "SIPS:[2001:db8::1]");
      Matcher uri = URI.matcher(text);
      int port = uri.matches() ? number(uri.group(3), 5060) : 0;
      Optional<SipUri> expected = Optional.empty();
      if (port >= 1 && port <= 65_535) {
        String user = Objects.requireNonNullElse(uri.group(1), "");
        String host = uri.group(2).toLowerCase(Locale.ROOT);
        expected =
            Optional.of(
                new SipUri(user, host, port, uri.group(3) != null, parameters(uri.group(4))));
        valid++;
      }
      assertThat(SipUri.parse(text)).as(text).isEqualTo(expected);
    }
    assertThat(valid).isBetween(ROUNDS / 10, ROUNDS * 9 / 10);
  }

  @Test
  void vias() {
    int valid = 0;
    for (int round = 0; round < ROUNDS; round++) {
      String text =
          damaged(
              "SIP/2.0/UDP 192.0.2.1:5060;branch=z9;rport",
              "sip / 2.0 / tls\t[::1] : 1 ; a = \";\"");
      Matcher via = VIA.matcher(text);
      Optional<ViaHop> expected = Optional.empty();
      if (via.matches()) {
        int port = number(via.group(3), 0);
        expected =
            Optional.of(new ViaHop(via.group(1), via.group(2), port, parameters(via.group(4))));
        valid++;
      }
      assertThat(ViaHop.parse(text)).as(text).isEqualTo(expected);
    }
    assertThat(valid).isBetween(ROUNDS / 10, ROUNDS * 9 / 10);
  }

  @Test
  void aMessageIsTheSameWithAnyLineEndsAndFolding() throws ParseException {
    List<String> lines =
        List.of("OPTIONS sip:é@a SIP/2.0", "f: Zoë <sip:a>", "CALL-ID:x", "Subject : a b", "Z:");
    String expected =
        "OPTIONS sip:é@a SIP/2.0\r\nFrom: Zoë <sip:a>\r\nCALL-ID: x\r\nSubject: a b\r\nZ: \r\n\r\n";
    for (int round = 0; round < 500; round++) {
      StringBuilder head = new StringBuilder();
      for (String line : lines) {
        String end = List.of("\r\n", "\r\n", "\r\n", "\n", "\r").get(random.nextInt(5));
        head.append(random.nextBoolean() ? line : line.replace("a b", "a" + end + "\t b"));
        head.append(end);
      }
      byte[] octets = head.toString().getBytes(StandardCharsets.UTF_8);

      assertThat(SipMessageParser.head(octets, 0, octets.length).octets())
          .asString(StandardCharsets.UTF_8)
          .isEqualTo(expected);
    }
  }

  private String damaged(String... samples) {
    String marks = "@:;=?[]\"<> \t/.09aZ_%é";
    StringBuilder text = new StringBuilder(samples[random.nextInt(samples.length)]);
    for (int edits = random.nextInt(4); edits > 0 && !text.isEmpty(); edits--) {
      int at = random.nextInt(text.length());
      text.delete(at, at + random.nextInt(4));
      if (random.nextBoolean()) {
        text.insert(at, marks.charAt(random.nextInt(marks.length())));
      }
    }
    return text.toString();
  }

  private static int number(String digits, int otherwise) {
    return digits == null ? otherwise : Integer.parseInt(digits);
  }

  private static Map<String, String> parameters(String text) {
    Map<String, String> parameters = new LinkedHashMap<>();
    for (String part : HeaderLists.split(Objects.requireNonNullElse(text, ""), ';')) {
      String[] halves = part.split("=", 2);
      parameters.putIfAbsent(
          halves[0].strip().toLowerCase(Locale.ROOT), halves.length == 2 ? halves[1].strip() : "");
    }
    return parameters;
  }
}
