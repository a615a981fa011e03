package org.sallyport.hss.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.RowError;

class SubscriberFileTest {
  private static final String KI = "465b5ce8b199b49faa5f0a2ee238a6bc";
  private static final String OP = "cdc202d5123e20f62b6d676ac72cb318";
  private static final String OPC = "cd63cb71954a9f4e48a5994e37a02baf";
  private static final String CLEAN = "imsi,ki,opc,msisdn\n001010000000001,$K,$C,15550001\n";

  private static Batch read(String text, Charset charset) {
    String filled = text.replace("$K", KI).replace("$C", OPC).replace("$P", OP);
    return SubscriberFile.read(filled.getBytes(charset), "ims.test");
  }

  private static Batch read(String text) {
    return read(text, StandardCharsets.UTF_8);
  }

  private static void assertIsTheCleanSubscriber(Batch batch) {
    assertThat(batch.errors()).isEmpty();
    assertThat(batch.subscriptions())
        .singleElement()
        .satisfies(
            s -> {
              assertThat(s.identities().imsi().digits()).isEqualTo("001010000000001");
              assertThat(s.identities().msisdn()).contains(new Msisdn("15550001"));
              assertThat(s.k().map(K::hex)).contains(KI);
              assertThat(s.opc().map(Opc::hex)).contains(OPC);
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsEachEncodingWithAndWithoutItsMark(String charset) {
    assertIsTheCleanSubscriber(read(CLEAN, Charset.forName(charset)));
    assertIsTheCleanSubscriber(read("\ufeff" + CLEAN, Charset.forName(charset)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sep=;\r\nOur \"SIMs\r\n;;;\r\nMSISDN;Ki;OPc;IMSI\r\n+1 555-0001;$K;$C;001010000000001\r\n;;",
        "imsi\tamf\tki\top\tmsisdn\r001010000000001\t\t$K\t$P\t15550001\r\r",
        " \"IMSI\" , k , OP_c , msisdn,PIN1\n# batch 1\n'001010000000001 , 0x$K,\"$C\",15550001,1,",
        "```csv\nimsi,ki,opc,msisdn\n001010000000001,$K,$C,15550001.0\n```",
        "#,imsi,ki,op,opc,msisdn\n#1,001010000000001,$K,$P,$C,15550001",
        "imsi,security.k,security.opc,msisdn\n001010000000001,$K,$C,\"[\"\"15550001\"\"]\"",
        "+--+\n| imsi | ki | opc | msisdn |\n+--+\n| 001010000000001 | $K | $C | 15550001 |\n(1 row)",
        "imsi|ki|opc|msisdn\n=\"001010000000001\"|\u00a0$K|$C|15550001\nimsi|ki|opc|msisdn"
      })
  void readsFilesAsPeopleSaveThem(String text) {
    assertIsTheCleanSubscriber(read(text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1.01E+12,$K,$C,,2|imsi|scientific notation",
        "1010000000002,$K,$C,,2|imsi|leading zeros",
        "$K,$K,$C,,2|imsi|not all digits",
        "001010000000002,$K0,$C,,2|ki|33 digits",
        "001010000000002,,$C,,2|ki|empty",
        "001010000000002,$K,$C,$K,2|opc|both op and opc",
        "001010000000002,$K,,,2|opc|neither",
        "001010000000002,$K,$C,,2,281474976710656|sqn|48-bit",
        "001010000000001,$K,$C,,2|imsi|duplicate of line 2",
        "001010000000002,$K,$C,,2,0,x|''|7 cells",
        "001010000000002,\"$K,$C,,2|''|quotation mark"
      })
  void namesTheLineColumnAndCauseButNoKey(String row, String column, String cause) {
    Batch batch = read("imsi,ki,opc,op,msisdn,sqn\n001010000000001,$K,$C,,1\n\n" + row);
    assertThat(batch.errors()).hasSize(1);
    RowError error = batch.errors().get(0);
    assertThat(error.line()).isEqualTo(4);
    assertThat(error.column()).isEqualTo(column);
    assertThat(error.sentence()).contains(cause).doesNotContain(KI, OP, OPC);
  }

  @ParameterizedTest
  @CsvSource({
    "32,32",
    "0x20,32",
    "000000000020,32",
    "00000000001e,30",
    "100000000000,100000000000"
  })
  void readsAnSqnInDecimalOrHex(String cell, long value) {
    assertThat(CellParser.sqn(cell)).isEqualTo(new Sqn(value));
  }

  @Test
  void aLegacyCodePageMattersOnlyInAPassword() {
    assertIsTheCleanSubscriber(read("Caf\u00e9\n" + CLEAN, StandardCharsets.ISO_8859_1));
    String accented = "imsi,msisdn,password\n001010000000001,1,caf\u00e9";
    assertThat(read(accented).errors()).isEmpty();
    assertThat(read(accented, StandardCharsets.ISO_8859_1).errors())
        .extracting(RowError::column)
        .containsExactly("password");
  }

  @Test
  void refusesWhatIsNoSubscriberFile() {
    assertThat(read("").errors().get(0).cause()).contains("empty");
    assertThat(read("PK\u0003\u0004").errors().get(0).sentence()).contains(".xlsx", "Save As");
    assertThat(read("001010000000001,$K,$C,1").errors().get(0).cause()).contains("no header");
    assertThat(SubscriberFile.read(new byte[SubscriberFile.MAX_BYTES + 1], "a").errors())
        .extracting(RowError::cause)
        .containsExactly("it is larger than 64 MiB");
  }
}
