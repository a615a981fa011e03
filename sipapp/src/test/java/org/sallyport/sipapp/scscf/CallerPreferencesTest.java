package org.sallyport.sipapp.scscf;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;

/** RFC 3841 7.2.4. */
class CallerPreferencesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Accept-Contact | *;video                        | ;audio;video="FALSE"    | true
          Accept-Contact | *;video;require                | ;audio;video="FALSE"    | false
          Accept-Contact | *;video;require                | ;audio                  | true
          Accept-Contact | *;video;require;explicit       | ;audio                  | false
          Accept-Contact | *;video;require;explicit       | ;expires=5              | true
          Accept-Contact | *;+a="urn%3Ax";require         | ;+a="urn%3ay,urn%3ax"   | true
          Accept-Contact | *;+a="!x";require              | ;+a="x"                 | false
          Reject-Contact | *;automata                     | ;automata               | false
          Reject-Contact | *;automata;video               | ;automata               | true
          Reject-Contact | *                              | ;audio                  | true
          """)
  void onlyARequirementOrARejectionRulesAContactOut(
      String header, String rule, String features, boolean isAllowed) {
    SipMessage request =
        SipMessage.request("INVITE", "tel:+1", List.of(new HeaderField(header, rule)), new byte[0]);

    assertThat(CallerPreferences.of(request).allow(NameAddress.parse("<sip:192.0.2.1>" + features)))
        .isEqualTo(isAllowed);
  }
}
