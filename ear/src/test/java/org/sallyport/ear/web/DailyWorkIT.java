package org.sallyport.ear.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.openqa.selenium.Keys;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.identity.Imsi;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;

/** An operator's jobs, done in the page from another machine. */
@LabTest(Web.SETTINGS)
@Order(Web.FIRST)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class DailyWorkIT extends InBrowser {
  @Test
  @Order(1)
  void aFirstSubscriberIsAddedEditedBarredAndRemovedByKeyboardAtAPhonesWidth() throws Exception {
    lab.api().subscribers().forEach(earlier -> lab.api().removeSubscriber(earlier.imsi()));
    MadeUpSim sim = lab.unknownSubscriber();
    String imsi = sim.imsi().digits();
    Account account = Account.in("Maintainer");
    browser.resize(360, 740);
    browser.driver.get(Web.ROOT.toString());
    browser.awaitFocus("Name");
    browser.press(account.name(), Keys.TAB, account.password(), Keys.ENTER);
    browser.awaitText("#first-step", "Next step: add a subscriber");
    browser.awaitText("#phones .rows", "10.45.0.1", "as their P-CSCF");
    browser.screenshot("first-visit");

    browser.tabTo("Add a subscriber");
    browser.press(Keys.ENTER);
    browser.awaitFocus("IMSI");
    browser.press(
        imsi,
        Keys.TAB,
        sim.msisdn().toString(),
        Keys.TAB,
        Keys.TAB,
        ki(sim).substring(0, 31),
        Keys.TAB,
        Keys.TAB,
        opc(sim),
        Keys.ENTER);
    browser.awaitText("#subscriber", "It has 31 digits, not 32");
    browser.awaitFocus("Ki");
    browser.assertNothingScrollsSideways();
    browser.screenshot("add");
    browser.press(Keys.END, ki(sim).substring(31), Keys.ENTER);
    browser.awaitText("#subscribers .rows", imsi, "not registered");
    browser.eventually(() -> assertThat(browser.find("#first-step").isDisplayed()).isFalse());
    assertThat(browser.find("[name=ki]").getDomProperty("value")).isEmpty();
    User.of(sim, lab.newAddress(), config -> config).register();

    browser.tabTo("Edit " + imsi);
    browser.press(Keys.ENTER);
    browser.awaitFocus("Number");
    browser.press(Keys.END, "7", Keys.ENTER);
    browser.awaitText("#subscribers .rows", sim.msisdn() + "7");
    User renumbered = User.of(sim, lab.newAddress(), config -> config).register();
    browser.awaitFocus("Edit " + imsi);

    browser.press(Keys.TAB, Keys.ENTER);
    browser.confirm();
    browser.awaitFocus("Unbar " + imsi);
    renumbered.assertVerdict("barred");
    browser.assertNothingScrollsSideways();
    browser.press(Keys.ENTER);
    browser.awaitFocus("Bar " + imsi);

    browser.press(Keys.TAB, Keys.ENTER);
    assertThat(browser.confirm()).contains("Remove " + imsi);
    browser.awaitText("#subscribers .rows", "There is no subscriber yet");
    assertThat(lab.api().subscribers()).isEmpty();
    for (String log : List.of("server.log", "security.log")) {
      assertThat(String.join("\n", Web.log(log)))
          .doesNotContainIgnoringCase(ki(sim).substring(0, 31));
    }
  }

  @Test
  void anEditReplacesKeysOrAddsAPasswordAndAnAdditionReplacesNobody() throws Exception {
    MadeUpSim sim = lab.unknownSubscriber();
    MadeUpSim other = lab.unknownSubscriber();
    String imsi = sim.imsi().digits();
    lab.provision(new MadeUpSim(sim.imsi(), sim.msisdn(), other.k(), other.opc()));
    browser.signIn(Account.in("Maintainer"));
    browser.click("Subscribers");
    browser.type("#subscribers [name=search]", imsi);
    browser.awaitText("#subscribers .rows", "1–1 of 1");

    browser.click("Edit");
    browser.awaitText("#subscriber", "Edit " + imsi);
    browser.type("[name=ki]", ki(sim) + "\n");
    browser.awaitText("#subscriber", "neither opc nor op");
    browser.type("[name=opc]", opc(sim));
    browser.type("#subscriber [name=password]", Tls.PASSWORD);
    browser.click("Save");
    browser.awaitText("#subscribers .rows", "milenage, password");

    browser.click("Add");
    browser.type("[name=imsi]", imsi);
    browser.type("[name=msisdn]", other.msisdn().toString());
    browser.find("[name=auth] [value=sim]").click();
    browser.click("Save");
    browser.awaitText("#subscriber", "There is a subscriber with this IMSI already");
    browser.press(Keys.ESCAPE);

    User.of(sim, lab.newAddress(), config -> config).register().phone().deregister().orThrow();
    Tls.phone(sim, lab.newAddress(), config -> config).register();
  }

  @Test
  void aBadBodyChangesNothingAndIsNotQuoted() throws Exception {
    MadeUpSim sim = lab.newSubscriber();
    String path = "subscribers/entry?who=" + sim.imsi();
    String before = Web.call("GET " + path, Web.token()).body();

    for (String body :
        List.of(
            "",
            "[]",
            "{\"ki\": x" + ki(sim) + "}",
            "{\"password\": null}",
            "{\"" + ki(sim) + "\": \"\"}",
            "{\"msisdn\": \"\"}",
            " ".repeat(20_000))) {
      HttpResponse<String> answer = Web.send("PATCH", path, body);
      assertThat(answer.statusCode()).as(answer.body()).isIn(400, 413);
      assertThat(answer.body()).doesNotContain(ki(sim));
    }

    assertThat(Web.call("PATCH " + path, Account.in("Operator").basic()).statusCode())
        .isEqualTo(403);
    assertThat(Web.call("GET " + path, Web.token()).body())
        .isEqualTo(before)
        .contains(sim.msisdn().toString())
        .doesNotContainIgnoringCase(ki(sim));
  }

  @Test
  void aPhoneThatRetriesHidesNoOtherAndThePlotLeadsToThem() throws Exception {
    MadeUpSim sim = lab.newSubscriber();
    MadeUpSim other = lab.unknownSubscriber();
    User.of(
            new MadeUpSim(sim.imsi(), sim.msisdn(), other.k(), other.opc()),
            lab.newAddress(),
            config -> config)
        .phone()
        .register();
    for (int i = 0; i < 26; i++) {
      User.of(
              MadeUpSim.of(new Imsi("0010188776655%02d".formatted(i))),
              lab.newAddress(),
              config -> config)
          .phone()
          .register();
    }
    User retrying =
        User.of(MadeUpSim.of(new Imsi("001018877665599")), lab.newAddress(), config -> config);
    for (int i = 0; i < 101; i++) {
      retrying.phone().register();
    }
    browser.signIn(Account.in("Monitor"));

    browser.click("Last day");
    browser.awaitText("#day", "Registrations", "Calls", "Failures", "network-rejected");
    browser.eventually(
        () ->
            assertThat(browser.texts("#day .legend span"))
                .anyMatch(entry -> entry.matches("unknown-subscriber 1[2-9][0-9]")));
    browser.screenshot("day");
    browser.click("network-rejected");
    browser.eventually(
        () -> assertThat(browser.texts("#failures .badge")).containsOnly("network-rejected"));

    browser.type("#failures input", "0010188776655");
    browser.awaitText("#failures .rows", "1–25 of 27");
    assertThat(browser.texts("#failures tbody tr").get(0)).contains(retrying.impi(), "\n101\n");
    browser.screenshot("failure-groups");
    browser.click("Next");
    browser.awaitText("#failures .rows", "26–27 of 27", "001018877665500");
    browser.type("#failures input", sim.msisdn().toString());
    browser.awaitText("#failures .rows", "1–1 of 1", "network-rejected", sim.imsi().digits());
  }

  @Test
  void aCallIsInspectedAndEndedByKeyboardAndEverySectionFitsAPhone() throws Exception {
    User caller = User.registered();
    User.Conversation call = caller.call(User.registered());
    String number = caller.sim().msisdn().toString();
    browser.resize(360, 740);
    browser.signIn(Account.in("Administrator"));

    browser.tabTo("Calls");
    browser.press(Keys.ENTER);
    browser.awaitText("#calls .rows", number, "answered");
    browser.tabTo(number);
    browser.press(Keys.ENTER);
    browser.awaitText("#verdict", "call-in-progress");
    browser.awaitFocus(caller.impi());
    browser.assertNothingScrollsSideways();
    browser.screenshot("narrow-detail");
    browser.press(Keys.ESCAPE);
    browser.awaitFocus(number);
    browser.press(Keys.TAB, Keys.TAB);
    String drawn = browser.find("#calls .rows").getText();
    browser.eventually(
        () ->
            assertThat(browser.find("#calls .rows").getText())
                .as("the call's length")
                .isNotEqualTo(drawn));
    browser.awaitFocus("End the call of " + number);
    browser.press(Keys.ENTER);
    browser.confirm();
    call.incoming().awaitEnd();
    browser.awaitText("#call-records", "operator");

    for (String section :
        List.of("calls", "phones", "sms", "failures", "subscribers", "network", "day")) {
      browser.find("nav a[href='#" + section + "']").sendKeys(Keys.ENTER);
      browser.eventually(
          () -> assertThat(browser.find("#" + section + " .rows").getText()).isNotEmpty());
      browser.assertNothingScrollsSideways();
    }
    browser.awaitText("#day", "operator 1");
    browser.eventually(
        () ->
            assertThat(browser.find("#day figcaption").getText())
                .matches("Registrations at most [1-9][0-9]* at once"));
  }

  private static String ki(MadeUpSim sim) {
    return HexFormat.of().formatHex(sim.k().bytes());
  }

  private static String opc(MadeUpSim sim) {
    return HexFormat.of().formatHex(sim.opc().bytes());
  }
}
