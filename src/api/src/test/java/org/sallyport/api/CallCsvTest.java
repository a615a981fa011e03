package org.sallyport.api;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CallCsvTest {
  @Test
  void aLineHasACellForEachHeading() {
    assertThat(line("tel:+1").split(",", -1)).hasSameSizeAs(CallCsv.HEADER.split(","));
  }

  @Test
  void whatAPhoneDialledStaysTextInOneCell() {
    assertThat(line("=1+1")).contains(",'=1+1,");
    assertThat(line("sip:a;@SUM(1)")).contains(",\"sip:a;'@SUM(1)\",");
    assertThat(line("\"x\",-2")).contains(",\"\"\"x\"\",'-2\",");
    assertThat(line("a\r\n=1")).hasLineCount(1);
  }

  private static String line(String dialled) {
    Call.Party party = new Call.Party("", "", "", "none", "");
    return CallCsv.line(
        new Call(
            "id", "ended", party, party, dialled, "", "", false, "", "", "", 0, 404, "", "", "",
            ""));
  }
}
