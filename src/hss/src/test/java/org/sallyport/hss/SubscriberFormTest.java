package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.hss.HssFixture.DOMAIN;
import static org.sallyport.hss.HssFixture.KI;
import static org.sallyport.hss.HssFixture.OPC;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.hss.file.SubscriberForm;
import org.sallyport.hss.subscriber.Subscription;
import org.sallyport.state.testing.Engine;

/** One subscriber, added and changed field by field. */
class SubscriberFormTest {
  private static final String IMSI = "001010000000001";

  @TempDir private Path data;
  private HssFixture fixture;

  @BeforeEach
  void add() {
    fixture = new HssFixture(Engine.H2, data);
    assertThat(store(true, Map.of("msisdn", " +1 555 0001 ", "ki", KI, "opc", OPC, "sqn", "640")))
        .isEmpty();
  }

  @AfterEach
  void close() {
    fixture.close();
  }

  @Test
  void whatIsNotNamedStaysAndAKeyThatIsNoLongerNeededGoes() {
    Subscription before = stored();

    assertThat(store(false, Map.of("auth", "milenage", "password", " a,\"b ", "sqn", "1")))
        .isEmpty();

    assertThat(stored()).usingRecursiveComparison().ignoringFields("hashes").isEqualTo(before);
    assertThat(stored().hashes()).isPresent();
    assertThat(store(false, Map.of("impi", "ann@ims.test")))
        .containsExactly(
            "The stored password was hashed with another IMPI. Enter the password again.");
    assertThat(store(false, Map.of("auth", "none", "ki", "", "opc", ""))).isEmpty();
    assertThat(stored().k()).isEmpty();
    assertThat(store(false, Map.of("password", "")))
        .singleElement()
        .asString()
        .contains("neither a SIM nor a password");
    assertThat(store(false, Map.of("auth", "xor")))
        .containsExactly("No keys are stored for this kind of SIM. Enter them.");
    assertThat(store(false, Map.of("ki", "123", "opc", OPC)))
        .containsExactly("It has 3 digits, not 32. Type all of them, with any leading zeros.");
  }

  @Test
  void anAdditionReplacesNobodyAndAnEditBringsNobodyBack() {
    Map<String, String> fields = Map.of("msisdn", "15550002", "auth", "sim");

    assertThat(store(true, fields)).singleElement().asString().contains("already");
    assertThat(stored().k()).isPresent();
    fixture.provisioning.remove(IMSI);
    assertThat(store(false, fields)).singleElement().asString().contains("removed");
    assertThat(fixture.store.count()).isZero();
  }

  private List<String> store(boolean isNew, Map<String, String> fields) {
    return fixture
        .provisioning
        .applyOne(SubscriberForm.read(IMSI, fields, DOMAIN), isNew)
        .errors()
        .stream()
        .map(SubscriberForm::sentence)
        .toList();
  }

  private Subscription stored() {
    return fixture.provisioning.export(true).get(0);
  }
}
