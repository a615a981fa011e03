package org.sallyport.core.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LogLineTest {
  private static final String ONE_FIELD = "refused who=\"[ !#-~]*\"";

  @Test
  void noCharacterEndsAFieldOrALine() {
    for (int c = 0; c <= Character.MAX_VALUE; c++) {
      assertThat(new LogLine("refused").with("who", "a" + (char) c + "b").text())
          .matches(ONE_FIELD);
    }
  }

  @Test
  void aForgedLineStaysInItsField() {
    assertThat(new LogLine("refused").with("who", "x\"\r\naction user=\"root").text())
        .isEqualTo("refused who=\"x\\u0022\\u000d\\u000aaction user=\\u0022root\"");
  }

  @Test
  void aLongValueIsCut() {
    assertThat(new LogLine("refused").with("who", "\n".repeat(60_000)).text())
        .matches(ONE_FIELD)
        .hasSizeLessThan(750);
  }
}
