package org.sallyport.ear.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.ear.console.Console.operation;
import static org.sallyport.ear.console.Console.writing;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jboss.as.controller.client.helpers.Operations;
import org.jboss.dmr.ModelNode;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.secagree.Transform;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;

/** What /subsystem=sallyport shows and does at run time, and for whom. */
@LabTest(EarlyIms.WITH_ALL)
class PhonesIT {
  private static final String DENIED = "WFLYCTL0313";

  private final Console console = Console.ofSuperUser();

  @AfterEach
  void reset() {
    console.reset();
  }

  @Test
  void aPhoneOnIpsecIsListedWithItsSas() {
    User user = User.registered();

    ModelNode registration = only("list-registrations", user);
    assertThat(registration.get("mechanism").asString()).isEqualTo("ipsec");
    assertThat(registration.get("identities").asList())
        .map(ModelNode::asString)
        .contains(user.sip(), user.tel());
    ModelNode set = only("list-sa-sets", user);
    assertThat(set.get("pcscf", "spi-s").asLong())
        .isEqualTo(user.current().set().pcscf().spiS().value());
    assertThat(set.get("installed").asBoolean()).isTrue();
    assertThat(set.get("packets").asLong()).isPositive();
    assertThat(console.read("ready").asBoolean()).isTrue();
    assertThat(console.read("registration-count").asInt()).isPositive();
    assertThat(console.read("sa-set-count").asInt()).isPositive();
  }

  @Test
  void aPhoneOnTlsIsListedWithItsSession() {
    User user = Tls.user(Tls.options()).register();

    assertThat(only("list-registrations", user).get("mechanism").asString()).isEqualTo("tls");
    assertThat(only("list-tls-sessions", user).get("session-id").asString())
        .isEqualTo(Tls.row(user).tls().sessionId());
    assertThat(console.read("tls-session-count").asInt()).isPositive();
  }

  @Test
  void aCallIsListedEndedAndRecorded() throws IOException {
    User caller = User.registered();
    User.Conversation call = caller.call(User.registered());
    String who = "who=" + caller.impi();

    ModelNode row = console.call("list-calls", who).get("rows").get(0);
    assertThat(row.get("state").asString()).isEqualTo("answered");
    assertThat(console.read("call-count").asInt()).isPositive();
    try (Console monitor = Console.of("Monitor")) {
      assertThat(monitor.refusal(operation("end-calls", who))).contains(DENIED);
    }
    assertThat(console.call("end-calls", who).asList()).containsExactly(row.get("id"));

    call.incoming().awaitEnd();
    Lab.eventually(
        () ->
            assertThat(console.call("list-call-records", "limit=5").asString())
                .contains(row.get("id").asString(), "\"operator\""));
  }

  @Test
  void listingsComeInPages() {
    Stream.generate(User::registered).limit(3).forEach(user -> only("list-registrations", user));

    List<ModelNode> three = console.call("list-registrations", "limit=3").get("rows").asList();
    ModelNode second = console.call("list-registrations", "offset=1", "limit=1");

    assertThat(three).map(row -> row.get("impi").asString()).hasSize(3).isSorted();
    assertThat(second.get("rows").asList()).containsExactly(three.get(1));
    assertThat(second.get("total").asInt()).isGreaterThanOrEqualTo(3);
    assertThat(console.refusal(operation("list-sa-sets", "limit=100000"))).contains("1000");
    assertThat(console.refusal(operation("list-sa-sets", "who=nobody")))
        .contains("There is no subscriber 'nobody'");
  }

  @Test
  void aRefusalIsCountedAndExplained() {
    long before = console.read("refusals").get("no-common-algorithm").asLong(0);
    User user = User.fresh(config -> config.transforms(Transform.MD5_NULL));
    Refused.with(user.phone().register(), 494, "no-common-algorithm");

    ModelNode account = console.call("explain", "who=" + user.impi());

    assertThat(console.read("refusals").get("no-common-algorithm").asLong()).isEqualTo(before + 1);
    assertThat(account.get("code").asString()).isEqualTo("no-common-algorithm");
    assertThat(account.asString()).contains("legacy-algorithms", "from-phone REGISTER");
  }

  @Test
  void aCertificateThatWouldStopTheNextStartIsRefused() {
    assertThat(console.refusal(writing("tls-certificate", "/no/such/file.pem")))
        .contains("/no/such/file.pem");
  }

  @Test
  void aMonitorOnlyReads() throws IOException {
    User user = User.registered();
    try (Console monitor = Console.of("Monitor")) {
      assertThat(monitor.call("list-registrations", "who=" + user.impi()).get("total").asInt())
          .isOne();
      assertThat(monitor.call("explain", "who=" + user.impi()).get("good").asBoolean()).isTrue();
      assertThat(monitor.refusal(operation("deregister", "who=" + user.impi()))).contains(DENIED);
      assertThat(monitor.refusal(operation("reauthenticate", "who=" + user.impi())))
          .contains(DENIED);
      assertThat(monitor.refusal(writing("release5", "true"))).contains(DENIED);
      seesNoSecret(monitor);
    }
    user.reach(user);
  }

  @Test
  void anOperatorActsOnPhonesButWritesNothing() throws IOException {
    User user = User.registered();
    try (Console operator = Console.of("Operator")) {
      operator.call("reauthenticate", "who=" + user.sim().imsi().digits());
      assertThat(user.register().current().number()).isEqualTo(2);

      assertThat(
              operator.call("deregister", "who=" + Addresses.text(user.phone().address())).asList())
          .map(ModelNode::asString)
          .containsExactly(user.impi());
      user.awaitSets();
      assertThat(operator.refusal(operation("deregister", "who=" + user.impi())))
          .contains("is not registered");
      assertThat(operator.refusal(writing("release5", "true"))).contains(DENIED);
    }
  }

  @Test
  void aMaintainerWritesAllButTheSecret() throws IOException {
    try (Console maintainer = Console.of("Maintainer")) {
      maintainer.ok(writing("release5", "true"));

      assertThat(console.read("release5").asBoolean()).isTrue();
      assertThat(maintainer.refusal(writing("radius-secret", "another"))).contains(DENIED);
      seesNoSecret(maintainer);
    }
  }

  /** Neither the stored one, nor the one in the system property. A SuperUser sees both. */
  private void seesNoSecret(Console user) {
    String stored = "stored-in-the-subsystem";
    console.ok(writing("radius-secret", stored));
    ModelNode properties =
        Operations.createReadAttributeOperation(
            Operations.createAddress("core-service", "platform-mbean", "type", "runtime"),
            "system-properties");
    List<ModelNode> reads =
        List.of(
            operation("read-resource", "include-runtime=true"),
            operation("read-attribute", "name=radius-secret"),
            Operations.createOperation("read-config-as-xml"),
            Operations.createReadResourceOperation(
                Operations.createAddress("system-property", "sallyport.radius-secret")),
            properties);

    assertThat(reads.stream().map(console::execute).toList().toString())
        .contains(stored, EarlyIms.SECRET);
    assertThat(reads.stream().map(user::execute).toList().toString())
        .doesNotContain(stored, EarlyIms.SECRET);
    assertThat(Lab.read(Lab.LOG)).doesNotContain(stored);
  }

  private ModelNode only(String listing, User user) {
    List<ModelNode> rows = console.call(listing, "who=" + user.impi()).get("rows").asList();
    assertThat(rows).map(row -> row.get("impi").asString()).containsExactly(user.impi());
    return rows.get(0);
  }
}
