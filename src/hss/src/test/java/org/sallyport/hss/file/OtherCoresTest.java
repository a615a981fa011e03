package org.sallyport.hss.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.RowError;
import org.sallyport.hss.subscriber.Subscription;

/** Exports whose columns and values are in another program's words. */
class OtherCoresTest {
  private static final String KI = "465b5ce8b199b49faa5f0a2ee238a6bc";
  private static final String OP = "cdc202d5123e20f62b6d676ac72cb318";
  private static final String OPC = "cd63cb71954a9f4e48a5994e37a02baf";
  private static final String IMSI = "001010000000001";

  private static Batch read(String text) {
    String filled = text.replace("$I", IMSI).replace("$K", KI).replace("$C", OPC).replace("$P", OP);
    return SubscriberFile.read(filled.getBytes(StandardCharsets.UTF_8), "ims.test");
  }

  private static Subscription only(String text) {
    Batch batch = read(text);
    assertThat(batch.errors()).isEmpty();
    assertThat(batch.subscriptions()).hasSize(1);
    Subscription one = batch.subscriptions().get(0);
    assertThat(one.identities().imsi().digits()).isEqualTo(IMSI);
    assertThat(one.k().orElseThrow().hex()).isEqualTo(KI);
    assertThat(one.opc().orElseThrow().hex()).isEqualTo(OPC);
    return one;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SUPI,Permanent key,OPc value,GPSI,SQN\nimsi-$I,$K,$C,msisdn-15550001,32",
        "ueid,encPermanentKey,encOpcKey,gpsis,sequenceNumber\n$I,$K,$C,\"[\"\"msisdn-15550001\"\"]\",000000000020",
        "IMSI*;Ki (hex);OPc [32 hex digits];Phone number;SQN (hex)\nIMSI$I;$K;$C;+1 555\u20130001;20",
        "IMSI,Subscriber Key (K),USIM Type,Operator Key (OPc/OP),msisdn.0,security.sqn\n$I,$K,OP,$P,tel:+15550001,32",
        "imsi,lte.auth_key,lte.auth_opc,lte.auth_algo,Mobile number,sqn,USIM type\n$I,$K,$C,MILENAGE,15550001,32,nano",
        "supi,imsi,Auth key,ki,opc,Phone number,msisdn,Sequence number,sqn\nx,$I,x,$K,$C,x,15550001,x,32",
        "supi,ki,opc,sqn\nimsi-$I,$K,$C,32\nimsi,Phone number\n$I,15550001",
        "{result:[{imsi:'$I',key:'$K',opc:'$C',sequenceNumber:'000000000020',phoneNumber:'15550001'}]}",
        "{ueId:'imsi-$I',AuthenticationSubscription:{milenage:{op:{opValue:''}},opc:{encryptionKey:0,opcValue:'$C'},"
            + "permanentKey:{permanentKeyValue:'$K'},sequenceNumber:{sqn:'000000000020'}},"
            + "AccessAndMobilitySubscriptionData:{gpsis:['msisdn-15550001']}}"
      })
  void columnsAreKnownByTheirMeaning(String text) {
    Subscription one = only(text);
    assertThat(one.identities().msisdn()).contains(new Msisdn("15550001"));
    assertThat(one.sqn().value()).isEqualTo(32);
    assertThat(read(text).notes()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "15550001|15550002",
        "+1 555 0001; +1 555 0002",
        "\"15550001,15550002\"",
        "15550001|,15550002"
      })
  void aSecondNumberJoinsTheImplicitSet(String cells) {
    Subscription one = only("imsi,ki,opc,msisdn,msisdn2\n$I,$K,$C," + cells);
    assertThat(one.identities().msisdn()).contains(new Msisdn("15550001"));
    assertThat(one.identities().extraImpu()).contains(new Impu("tel:+15550002"));
    assertThat(one.unstated()).doesNotContain(Subscription.Part.IMPU);
  }

  @Test
  void srsransFileMayHaveRemarks() {
    String list = "ue1,mil,$I,$K,opc,$C,8000,000000001234,7,dynamic,Ann's phone, room 4";
    assertThat(only(list).sqn().value()).isEqualTo(0x1234);
    assertThat(read(list).ignoredColumns()).contains("those after number 10");
  }

  @ParameterizedTest
  @CsvSource({
    "0171 1234567,begins with 0.",
    "0049 171 1234567,begins with 00",
    "1001,fewer than 7",
    "(555) 123-4567,area code"
  })
  void aNumberThatCannotBeInternationalIsKeptWithAWarning(String number, String cause) {
    String text = "imsi,ki,opc,msisdn\n$I,$K,$C," + number;
    assertThat(only(text).identities().msisdn()).contains(new Msisdn(number.replaceAll("\\D", "")));
    assertThat(read(text).notes())
        .singleElement()
        .asString()
        .contains("cannot be international", "line 2", cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "ki,opc,msisdn!$K,$C,15550001|15550002|15550003!more than two",
        "ki,opc,msisdn,impu!$K,$C,15550001|15550002,sip:a@b!has an impu too",
        "ki,opc,msisdn!$K,$C,\"15,550,001\"!not a telephone number",
        "ki,opc,Phone number,Mobile number!$K,$C,1,2!columns number 4 and 5",
        "Ki (encrypted),opc!$K,$C!ki: the header lacks it",
        "ki,Operator key!$K,$C!whether it holds OP or OPc"
      })
  void whatIsAmbiguousIsRefused(String headings, String cells, String cause) {
    assertThat(read("imsi," + headings + "\n$I," + cells).errors())
        .map(RowError::sentence)
        .singleElement()
        .asString()
        .contains(cause);
  }
}
