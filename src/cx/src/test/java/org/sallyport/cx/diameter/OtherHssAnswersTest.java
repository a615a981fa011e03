package org.sallyport.cx.diameter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BadMessageException;
import org.sallyport.diameter.BaseAvp;

/** Answers as other HSSs lay them out. */
class OtherHssAnswersTest {
  private final Avps answer = Avps.empty();

  @Test
  void aVectorMayBeItemZeroAndPrecedeItsCount() {
    item("Digest-AKAv1-MD5", 32);
    answer.put(CxAvp.SIP_NUMBER_AUTH_ITEMS, 1).put(BaseAvp.RESULT_CODE, 2001);
    assertThat(Answers.maa(answer).akaVector()).isPresent();
  }

  @Test
  void anItemOfAPrivateSchemeIsNoVector() {
    item("Digest-MD5", 32);
    assertThat(Answers.maa(answer.put(BaseAvp.RESULT_CODE, 2001)).items()).isEmpty();
  }

  @Test
  void aShortChallengeIsRefused() {
    item("Digest-AKAv1-MD5", 31);
    assertThatThrownBy(() -> Answers.maa(answer.put(BaseAvp.RESULT_CODE, 2001)))
        .hasMessageContaining("SIP_AUTHENTICATE is not valid");
  }

  @Test
  void anExperimentalCodeMayPrecedeItsVendorAndIsNoResultCode() {
    answer
        .putGroup(BaseAvp.EXPERIMENTAL_RESULT)
        .put(BaseAvp.EXPERIMENTAL_RESULT_CODE, 5005)
        .put(BaseAvp.VENDOR_ID, 10415);
    assertThat(Answers.result(answer))
        .isEqualTo(new CxResult.Experimental(5005))
        .isNotEqualTo(CxResult.MISSING_AVP);
  }

  @Test
  void successMayComeWithoutAServerName() {
    answer
        .putGroup(BaseAvp.EXPERIMENTAL_RESULT)
        .put(BaseAvp.VENDOR_ID, CxApplication.VENDOR_3GPP)
        .put(BaseAvp.EXPERIMENTAL_RESULT_CODE, 2004);
    assertThat(Answers.lia(answer)).isEqualTo(Lia.of(CxResult.SERVER_NAME_NOT_STORED));
  }

  @Test
  void anAnswerWithoutAResultIsRefused() {
    assertThatThrownBy(() -> Answers.uaa(answer)).isInstanceOf(BadMessageException.class);
  }

  private void item(String scheme, int challengeLength) {
    answer
        .putGroup(CxAvp.SIP_AUTH_DATA_ITEM)
        .put(CxAvp.SIP_ITEM_NUMBER, 0)
        .put(CxAvp.SIP_AUTHENTICATION_SCHEME, scheme)
        .put(CxAvp.SIP_AUTHENTICATE, new byte[challengeLength])
        .put(CxAvp.SIP_AUTHORIZATION, new byte[8])
        .put(CxAvp.CONFIDENTIALITY_KEY, new byte[16])
        .put(CxAvp.INTEGRITY_KEY, new byte[16]);
  }
}
