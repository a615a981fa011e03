package org.sallyport.cx.criteria;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.cx.ProfileXml;
import org.sallyport.cx.UserProfile;

class FilterCriteriaTest {
  private static final String SERVER =
      "<ApplicationServer><ServerName>sip:as</ServerName></ApplicationServer>";
  private static final TriggerContext INVITE =
      new TriggerContext(
          "INVITE",
          "sip:+1555@ims.test:5060;user=phone",
          List.of(
              Map.entry("Content-Type", "application/sdp"),
              Map.entry("Subject", "one"),
              Map.entry("subject", "two")),
          "v=0\r\nm=audio 9 RTP/AVP 0\r\n",
          SessionCase.TERMINATING,
          true,
          Optional.empty());

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | <Method>INVITE</Method>
          false | <Method>INVIT</Method>
          true  | <Method>INVITE</Method><Extension><RegistrationType>2</RegistrationType></Extension>
          false | <ConditionNegated>1</ConditionNegated><Method>INVITE</Method>
          true  | <SessionCase>1</SessionCase>
          false | <SessionCase>2</SessionCase>
          true  | <RequestURI>^sip:\\+1[[:digit:]]{3}@</RequestURI>
          true  | <RequestURI>^ims\\.test:5060$</RequestURI>
          false | <RequestURI>^tel:</RequestURI>
          true  | <SIPHeader><Header>SUBJECT</Header></SIPHeader>
          false | <SIPHeader><Header>Sub</Header></SIPHeader>
          true  | <SIPHeader><Header>Sub.*</Header><Content>^two$</Content></SIPHeader>
          false | <SIPHeader><Header>Subject</Header><Content>sdp</Content></SIPHeader>
          true  | <SessionDescription><Line>m</Line><Content>^audio</Content></SessionDescription>
          false | <SessionDescription><Line>m</Line><Content>video</Content></SessionDescription>
          false | <SessionDescription><Line>a</Line></SessionDescription>
          """)
  void eachKindOfTriggerMatches(boolean expected, String condition) {
    assertThat(triggeredBy(0, spt(0, condition)).matches(INVITE)).isEqualTo(expected);
  }

  @Test
  void bothNormalFormsFollowTheirTruthTables() {
    for (int bits = 0; bits < 16; bits++) {
      boolean[] holds = new boolean[4];
      StringBuilder spts = new StringBuilder();
      for (int i = 0; i < 4; i++) {
        holds[i] = (bits >> i & 1) == 1;
        spts.append(spt(i % 2, holds[i] ? "<Method>INVITE</Method>" : "<Method>BYE</Method>"));
      }
      assertThat(triggeredBy(1, spts.toString()).matches(INVITE))
          .isEqualTo((holds[0] || holds[2]) && (holds[1] || holds[3]));
      assertThat(triggeredBy(0, spts.toString()).matches(INVITE))
          .isEqualTo((holds[0] && holds[2]) || (holds[1] && holds[3]));
    }
  }

  @Test
  void aRegisterIsMatchedByWhatItDoes() {
    Criterion criterion =
        triggeredBy(
            0,
            spt(
                0,
                "<Method>REGISTER</Method><Extension><RegistrationType>0</RegistrationType><RegistrationType>2</RegistrationType></Extension>"));
    assertThat(RegistrationType.values())
        .filteredOn(
            type ->
                criterion.matches(
                    new TriggerContext(
                        "REGISTER",
                        "sip:ims.test",
                        List.of(),
                        "",
                        SessionCase.ORIGINATING,
                        true,
                        Optional.of(type))))
        .containsExactly(RegistrationType.INITIAL, RegistrationType.DEREGISTRATION);
  }

  @Test
  void withoutATriggerPointOnlyTheProfilePartDecides() {
    FilterCriteria registered =
        read(criterion(1, SERVER + "<ProfilePartIndicator>0</ProfilePartIndicator>"));
    FilterCriteria unregistered =
        read(criterion(1, SERVER + "<ProfilePartIndicator>1</ProfilePartIndicator>"));
    assertThat(registered.inOrder().get(0).matches(INVITE)).isTrue();
    assertThat(registered.servesUnregistered()).isFalse();
    assertThat(unregistered.inOrder().get(0).matches(INVITE)).isFalse();
    assertThat(unregistered.servesUnregistered()).isTrue();
  }

  /** A backtracking matcher would need longer than the age of the earth. */
  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void noRequestMakesAnExpressionRunAway() {
    TriggerContext hostile =
        new TriggerContext(
            "INVITE",
            "sip:" + "a".repeat(30_000) + "!",
            List.of(),
            "",
            SessionCase.ORIGINATING,
            true,
            Optional.empty());
    assertThat(triggeredBy(0, spt(0, "<RequestURI>(a+)+(.*a){12}$</RequestURI>")).matches(hostile))
        .isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "((a{999}){999}){999}",
        "(a{1000})(?i){1000}",
        "a{1000}\\Q\\E{1000}",
        "(a{40,}){40,}",
        "(abcde){1000}",
        "(a)\\1",
        "*"
      })
  void anExpressionThatIsTooCostlyOrIsNoneIsRefused(String expression) {
    assertThatThrownBy(() -> triggeredBy(0, spt(0, "<RequestURI>" + expression + "</RequestURI>")))
        .hasMessageContaining("line 1: ");
  }

  @Test
  void aFileIsReadInOrderOfPriorityAndCanBeWrittenAgain() throws IOException {
    FilterCriteria criteria = read(sample());
    assertThat(criteria.inOrder())
        .extracting(Criterion::condition)
        .containsExactly(
            "(REGISTER [initial] or header Content-Type ~ 3gpp\\.sms) and (REGISTER [initial] or not Request-URI ~ ^smsc\\.)",
            "INVITE and terminating-unregistered; only while unregistered");
    assertThat(criteria.inOrder())
        .extracting(Criterion::service)
        .containsExactly(
            new Service(
                "sip:smsc.example.org:5080;transport=tcp", false, "Zo\u00eb & Co", true, false),
            new Service("sip:192.0.2.7", true, "", false, false));
    assertThat(criteria.inOrder().get(0).service().host()).isEqualTo("smsc.example.org");
    assertThat(read(criteria.document()).kept()).isEqualTo(criteria.kept());
    assertThat(FilterCriteria.of(criteria.kept()).document()).isEqualTo(criteria.document());
    assertThat(read(read("<ServiceProfile/>").document()).kept()).isEqualTo(Criteria.NONE);
  }

  @Test
  void aFileMeansTheSameHoweverItWasSaved() throws IOException {
    String sample = sample();
    List<byte[]> files = new ArrayList<>();
    for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE")) {
      files.add(("\ufeff\r\n" + sample.replace("\n", "\r\n")).getBytes(Charset.forName(charset)));
    }
    files.add(sample.replace("UTF-8", "ISO-8859-1").getBytes(StandardCharsets.ISO_8859_1));
    files.add(bytes(sample.replaceAll("</?ServiceProfile>", "")));
    files.add(
        bytes(
            sample.replace(
                    "<ServiceProfile>",
                    "<IMSSubscription><PrivateID>{{impi}}</PrivateID><ServiceProfile>")
                + "</IMSSubscription>"));
    assertThat(files)
        .extracting(file -> CriteriaFile.read(file).kept())
        .containsOnly(read(sample).kept());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          TriggerPoint>       | Triggerpoint>      | line 6: Triggerpoint does not belong in InitialFilterCriteria
          >10<                | >20<               | line 18: Priority 20 is used twice
          >2</SessionCase     | >5</SessionCase    | line 9: SessionCase must be a number from 0 to 4
          sip:192.0.2.7       | sips:192.0.2.7     | line 12: ServerName must be a sip: URI
          sip:192.0.2.7       | sip:a&gt;,&lt;b    | line 12: ServerName must be a sip: URI
          transport=tcp       | transport=tls      | line 34: ServerName must be a sip: URI
          >INVITE<            | >INVITE,BYE<       | line 8: Method must name one method
          <Group>0</Group><Me | <Me                | line 8: SPT lacks Group
          </Priority>         | </Prio>            | line 5 is not well-formed XML
          <ServiceProfile>    | <!DOCTYPE a><ServiceProfile> | DTD
          </ServiceProfile>   | </ServiceProfile><ServiceProfile/> | ServiceProfile is the second
          """)
  void aMistakeInAFileIsNamedWithItsLine(String right, String wrong, String message)
      throws IOException {
    String file = sample().replace(right, wrong);
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aFileThatIsEmptyOrPastALimitIsRefused() {
    assertThatThrownBy(() -> read("")).hasMessageContaining("no InitialFilterCriteria");
    assertThatThrownBy(() -> read("<a>".repeat(40))).hasMessageContaining("nested too deeply");
    assertThatThrownBy(() -> read(" ".repeat(CriteriaFile.MAX_OCTETS + 1)))
        .hasMessageContaining("do not fit");
  }

  @Test
  void eachServiceProfileOfAnHssHasItsOwnCriteria() {
    UserProfile profile =
        ProfileXml.parse(
            subscription(
                serviceProfile("a", criterion(2, SERVER) + criterion(1, "<Later/>" + SERVER))
                    + serviceProfile("b", "")
                    + serviceProfile("c", criterion(7, SERVER))));
    assertThat(profile.unbarred())
        .extracting(
            impu ->
                FilterCriteria.of(profile.criteriaOf(impu)).inOrder().stream()
                    .map(Criterion::priority)
                    .toList())
        .containsExactly(List.of(1, 2), List.of(), List.of(7));
    assertThat(ProfileXml.parse(ProfileXml.write(profile))).isEqualTo(profile);
  }

  @Test
  void aCriterionOfAnHssThatCannotBeReadGetsItsDefaultHandling() {
    String broken =
        "<TriggerPoint/><ApplicationServer><ServerName>sip:as</ServerName><DefaultHandling>%d</DefaultHandling></ApplicationServer>";
    UserProfile profile =
        ProfileXml.parse(
            subscription(
                serviceProfile("a", criterion(1, broken.formatted(0)) + criterion(2, SERVER))));
    assertThat(profile.criteria().values()).containsExactly(read(criterion(2, SERVER)).kept());
    assertThatThrownBy(
            () ->
                ProfileXml.parse(
                    subscription(serviceProfile("a", criterion(1, broken.formatted(1))))))
        .hasMessageContaining("may not be left out");
  }

  private static byte[] subscription(String profiles) {
    return bytes(
        "<IMSSubscription><PrivateID>a@ims.test</PrivateID>" + profiles + "</IMSSubscription>");
  }

  private static String serviceProfile(String user, String criteria) {
    return "<ServiceProfile><PublicIdentity><Identity>sip:"
        + user
        + "@ims.test</Identity></PublicIdentity>"
        + criteria
        + "</ServiceProfile>";
  }

  private static Criterion triggeredBy(int cnf, String spts) {
    return read(criterion(
            0,
            "<TriggerPoint><ConditionTypeCNF>"
                + cnf
                + "</ConditionTypeCNF>"
                + spts
                + "</TriggerPoint>"
                + SERVER))
        .inOrder()
        .get(0);
  }

  private static String spt(int group, String condition) {
    return "<SPT><Group>" + group + "</Group>" + condition + "</SPT>";
  }

  private static String criterion(int priority, String rest) {
    return "<InitialFilterCriteria><Priority>"
        + priority
        + "</Priority>"
        + rest
        + "</InitialFilterCriteria>";
  }

  private static FilterCriteria read(String file) {
    return CriteriaFile.read(bytes(file));
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  private static String sample() throws IOException {
    try (InputStream in = FilterCriteriaTest.class.getResourceAsStream("services.xml")) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
