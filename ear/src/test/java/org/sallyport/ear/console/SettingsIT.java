package org.sallyport.ear.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.ear.console.Console.batch;
import static org.sallyport.ear.console.Console.operation;
import static org.sallyport.ear.console.Console.writing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jboss.dmr.ModelNode;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.ServerLog;
import org.sallyport.sipapp.lab.User;

/** The settings as attributes of /subsystem=sallyport. */
@LabTest
class SettingsIT {
  private final Console console = Console.ofSuperUser();

  @AfterEach
  void reset() {
    console.reset();
  }

  @Test
  void everySettingIsADescribedAttribute() {
    ModelNode description = console.call("read-resource-description", "operations=true");
    ModelNode attributes = description.get("attributes");

    for (Setting<?> setting : SettingKeys.all()) {
      assertThat(attributes.get(setting.name(), "description").asString())
          .startsWith(setting.description());
    }
    assertThat(attributes.get("confidentiality", "allowed").asList())
        .map(ModelNode::asString)
        .containsExactlyInAnyOrder("preferred", "required", "never");
    assertThat(attributes.get("confidentiality", "restart-required").asString())
        .isEqualTo("no-services");
    assertThat(attributes.get("domain", "restart-required").asString()).isEqualTo("all-services");
    assertThat(attributes.get("sa-grace", "unit").asString()).isEqualTo("SECONDS");
    assertThat(
            description
                .get("operations", "explain", "request-properties", "who", "required")
                .asBoolean())
        .isTrue();
  }

  @Test
  void aPolicyChangeAppliesAtOnceAndDropsNoPhone() {
    User alice = User.registered(config -> config.transforms(Transform.SHA1_NULL));
    User bob = User.registered();
    User.Conversation call = alice.call(bob);

    ModelNode response = console.ok(writing("confidentiality", "required"));

    assertThat(response.hasDefined("response-headers", "operation-requires-reload")).isFalse();
    Refused.with(
        User.fresh(config -> config.transforms(Transform.SHA1_NULL)).phone().register(),
        494,
        "no-common-algorithm");
    call.calleeHangsUp();
    alice.reach(bob);

    console.reset();
    User.registered(config -> config.transforms(Transform.SHA1_NULL)).reach(alice);
  }

  @Test
  void earlyImsCanBeSwitchedOnByOneBatchInEitherOrder() {
    console.ok(
        batch(writing("mechanisms", "ipsec,giba"), writing("giba-networks", "192.0.2.0/24")));

    Refused.with(
        User.fresh(config -> config.access(AccessMechanism.GIBA)).phone().register(),
        403,
        "outside-giba-networks");
    assertThat(console.read("awaiting-reload").keys()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      confidentiality | yes           | use one of preferred, required, never
      sa-grace        | 1.5           | use a whole number from 1 to 3600
      release5        | maybe         | use true or false
      algorithms      | rot13/null    | The setting algorithms has a bad value
      max-expires     | 30            | min-expires is above max-expires
      mechanisms      | giba          | needs the setting giba-networks
      port-pc         | 5060,5101,5102 | may not use 5060
      listen          | 0.0.0.0       | name one address
      radius-secret   | @/no/such/file | there is no file to read
      tls-key-store   | one\ttwo      | has a control character
      http-port       | 8181          | is not writable
      """)
  void aBadValueIsRefusedAndChangesNothing(String name, String value, String sentence) {
    ModelNode before = console.read(name);

    assertThat(console.refusal(writing(name, value))).contains(sentence);
    assertThat(console.read(name)).isEqualTo(before);
  }

  @Test
  void aBatchThatFailsLaterIsTakenBackFromTheRunningCore() {
    ServerLog log = Lab.get().log();

    console.refusal(
        batch(writing("confidentiality", "required"), operation("deregister", "who=nobody")));

    log.awaitLine("The setting confidentiality is now 'required'");
    User.registered(config -> config.transforms(Transform.SHA1_NULL));
  }

  @Test
  void aPortThatIsTakenIsRefusedBeforeAReloadCanFailOnIt() {
    try (Child holder =
        Lab.get()
            .startOnServer(
                List.of(
                    "perl", "-MIO::Socket::INET", "-e", StoredChanges.HOLD_PORT, "10.45.0.2:5064"),
                "")) {
      holder.awaitOutput("held");

      assertThat(console.refusal(writing("sip-port", "5064")))
          .contains("Cannot listen on UDP 10.45.0.2:5064");
      assertThat(console.read("awaiting-reload").keys()).isEmpty();
    }
  }

  @Test
  void changesThatTakeEffectReachTheActionsLogWithTheirUserAndNoSecret() throws IOException {
    Path actions = Lab.LOG.resolveSibling("actions.log");
    int start = Lab.read(actions).length();

    try (Console administrator = Console.of("Administrator")) {
      administrator.refusal(
          batch(writing("sa-grace", "44"), operation("deregister", "who=nobody")));
      administrator.ok(batch(writing("sa-grace", "45"), writing("radius-secret", "not-for-logs")));
      administrator.ok(
          batch(
              operation("undefine-attribute", "name=sa-grace"),
              operation("undefine-attribute", "name=radius-secret")));
    }

    assertThat(Lab.read(actions).substring(start).lines())
        .allMatch(line -> line.contains("action user=\"the-administrator\" from=\"10.44.0.2\""))
        .map(line -> line.split("\"")[5])
        .containsExactlyInAnyOrder(
            "set sa-grace=45",
            "set radius-secret=[hidden]",
            "unset sa-grace",
            "unset radius-secret");
  }

  @Test
  void writingAnOverriddenSettingSaysSo() {
    ServerLog log = Lab.get().log();
    assertThat(console.read("active-warnings").isDefined()).isFalse();
    ModelNode response = console.ok(writing("listen", "127.0.0.2"));

    assertThat(response.get("response-headers", "warnings").asString())
        .contains("listen is stored, but has no effect in this run");
    assertThat(console.read("overrides").get("listen").asString()).startsWith("10.45.0.1,");
    assertThat(console.read("active-warnings").asString())
        .contains("listen is stored", "10.45.0.1,");
    log.awaitLine("WARN", "listen is stored, but has no effect");
  }
}
