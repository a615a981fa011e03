package org.sallyport.ear.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;

/** The page, in a real browser. */
@LabTest(Web.SETTINGS)
@Order(Web.FIRST)
class PageIT extends InBrowser {
  private static final String MARKUP = "<img src=x onerror=alert(1)>";

  @Test
  void aNewcomerIsToldHowToMakeAUserAndThenSignsInAndOut() throws Exception {
    String users = Lab.read(Account.USERS);
    try {
      Account.write(Account.USERS, "#$REALM_NAME=ManagementRealm$\n");
      browser.open();
      browser.awaitText("#sign-in", "./sallyport admin add NAME --data " + Lab.DATA);
      browser.screenshots("sign-in");
    } finally {
      Account.write(Account.USERS, users);
    }
    Account monitor = Account.in("Monitor");
    browser.enter(new Account(monitor.name(), "wrong"));
    browser.awaitText("#sign-in", "password is wrong");
    browser.enter(monitor);
    browser.awaitText("header", monitor.name(), "Monitor");
    browser.click("Subscribers");
    browser.awaitText("#subscribers", "Export");
    assertThat(browser.find("#subscribers").getText())
        .doesNotContain("Drop", "with keys", "Remove");

    browser.click("Sign out");

    browser.awaitText("#sign-in", "You have signed out");
    assertThat(browser.find("body").getText()).doesNotContain("admin add", Lab.DOMAIN);
  }

  @Test
  void aPhoneIsListedExplainedTracedAndDeregistered() throws Exception {
    User user = User.registered(config -> config.transforms(Transform.SHA2_AES));
    User tls = Tls.user(Tls.options()).register();
    EarlyIms.attached(AccessMechanism.GIBA).register();
    User.of(lab.newSubscriber(), lab.newAddress6(), config -> config).register();
    User.registered(config -> config.transforms(Transform.SHA1_NULL).transport(Transport.TCP));
    user.reauthenticate();
    String imsi = user.sim().imsi().digits();
    browser.signIn(Account.named("admin", "SuperUser"));

    browser.type("#phones input", tls.sim().msisdn().toString());
    browser.awaitText("#phones .rows", "TLSv1.3\nTLS_", "1–1 of 1");
    browser.type("#phones input", imsi);
    browser.awaitText("#phones .rows", "IPsec", "hmac-sha2-256-128\naes-cbc", "1–1 of 1");
    browser.click(imsi);
    browser.awaitText("#verdict", "The phone is registered");
    assertThat(browser.texts(".arrow b"))
        .containsSubsequence(
            "REGISTER", "MAR", "MAA", "401 (REGISTER)", "REGISTER", "200 (REGISTER)");
    browser.eventually(
        () ->
            assertThat(browser.texts(".track span"))
                .containsSubsequence("temporary", "current", "old", "temporary", "current"));
    browser.driver.navigate().refresh();
    browser.awaitText("#verdict", "The phone is registered");
    browser.awaitText("#phones .rows", "IPsec");
    browser.screenshots("page");
    browser.resize(420, 940);
    browser.screenshots("narrow");
    browser.resize(1440, 940);

    browser.click("Trace");
    Path trace = browser.downloads.resolve(imsi + ".pcapng");
    Lab.eventually(
        () -> assertThat(trace).content(StandardCharsets.ISO_8859_1).contains("REGISTER sip:"));
    browser.click("De-register");
    browser.confirm();
    browser.awaitText("#toast", "De-registered", imsi);
    Lab.eventually(() -> assertThat(user.isRegisteredInHss()).isFalse());
  }

  @Test
  void aCallIsEndedAndRecordedAndItsCallerBarred() throws Exception {
    User caller = User.registered();
    User.Conversation call = caller.call(User.registered());
    String number = caller.sim().msisdn().toString();
    browser.signIn(Account.in("Maintainer"));

    browser.click("Calls");
    browser.type("#calls input", number);
    browser.awaitText("#calls .rows", number, "answered", "1–1 of 1");
    browser.screenshots("calls");
    browser.click("End");
    assertThat(browser.confirm()).contains(number);
    call.incoming().awaitEnd();
    browser.awaitText("#call-records", number, "operator");
    browser.click("Export records");
    Lab.eventually(
        () -> assertThat(browser.downloads.resolve("calls.csv")).content().contains(caller.impi()));

    browser.click("Subscribers");
    browser.type("#subscribers [name=search]", number);
    browser.awaitText("#subscribers .rows", "1–1 of 1");
    browser.click("Bar");
    browser.confirm();
    browser.awaitText("#subscribers .rows", "barred", "Unbar");
    caller.awaitSets();
  }

  @Test
  void anSmsIsSentAndItsTextShownOnlyOnRequest() throws Exception {
    User user = User.registered(PhoneConfig::sms);
    String number = user.sim().msisdn().toString();
    browser.signIn(Account.in("Administrator"));

    browser.click("SMS");
    browser.type("#sms [name=to]", number);
    browser.type("#sms [name=text]", "<b>Grüße</b>");
    browser.click("Send");

    assertThat(user.phone().awaitSms().text()).isEqualTo("<b>Grüße</b>");
    browser.awaitText("#sms .rows", number, "delivered");
    assertThat(browser.find("#sms .rows").getText()).doesNotContain("Grüße");
    browser.find("#sms-texts input").click();
    browser.awaitText("#sms .rows", "<b>Grüße</b>");
    browser.screenshots("sms");
  }

  @Test
  void anActionOnAnAddressNamesEveryPhoneAndSaysWhichCouldBeTold() throws Exception {
    InetAddress address = lab.newAddress();
    User subscribed = Tls.phone(Tls.subscriber(), address, config -> config).register();
    subscribed.subscribe();
    User unsubscribed = Tls.phone(Tls.subscriber(), address, config -> config).register();
    String first = subscribed.sim().imsi().digits();
    String second = unsubscribed.sim().imsi().digits();
    browser.signIn(Account.in("Operator"));
    browser.driver.get(Web.page() + "#phones/" + Addresses.text(address));
    browser.awaitText("#verdict", "2 phones are registered here", first, second);

    browser.click("Re-authenticate");
    assertThat(browser.confirm()).contains("all 2 phones", first, second);
    browser.awaitText(
        "#toast", "was sent to 1 phone: " + first, "Nothing could be sent to 1 phone: " + second);
    browser.screenshots("address");
    assertThat(lab.sallyport("reauthenticate", second).ok()).contains("could not be asked");
    browser.click("De-register");
    assertThat(browser.confirm()).contains("all 2 phones");
    browser.awaitText(
        "#toast", "notified 1 phone: " + first, "could not notify, 1 phone: " + second);
  }

  @Test
  void aPhoneIsFoundByAnyNameAndARestartKeepsSaSetsVerdictsAndPlots() throws Exception {
    User stranger = User.of(lab.unknownSubscriber(), lab.newAddress(), config -> config);
    stranger.phone().register();
    User silent = User.fresh();
    silent.phone().beginRegistration().prepareAnswer();
    String unknown = stranger.assertVerdict("unknown-subscriber");
    String noEsp = silent.assertVerdict("no-esp-arrived");
    MadeUpSim sim = lab.newSubscriber();
    String imsi = sim.imsi().digits();
    Impi own = new Impi("carol@" + Lab.DOMAIN);
    lab.load("imsi,impi", imsi + "," + own);
    User.of(sim, lab.newAddress(), config -> config.impi(own)).register();
    String typed = sim.msisdn().toString().replaceFirst("(..)(...)(..)", "$1 ($2) $3-");
    Account account = Account.in("Maintainer");
    browser.signIn(account);

    lab.redeploy();
    browser.awaitText("#sign-in", "The server has restarted");
    browser.enter(account);
    browser.awaitText("#overview", "Ready");
    assertThat(stranger.assertVerdict("unknown-subscriber")).isEqualTo(unknown);
    assertThat(silent.assertVerdict("no-esp-arrived")).isEqualTo(noEsp);
    assertThat(lab.refusals("unknown-subscriber")).isZero();
    assertThat(Web.call("GET day", Web.token()).body()).contains("unknown-subscriber");
    assertThat(Web.call("GET failures/groups", Web.token()).body()).contains(stranger.impi());
    for (String name : List.of(imsi, typed)) {
      browser.type("#phones input", "nobody");
      browser.awaitText("#phones .rows", "No registered phone matches");
      browser.type("#phones input", name);
      browser.awaitText("#phones .rows", "carol", "1–1 of 1");
    }
    browser.click("carol");
    browser.awaitText(".timeline", "current", "earlier");
    browser.find("option[value=aka-unprotected]").click();
    browser.awaitText(
        "#phones .rows", "No phone that matches is registered with the mechanism Unprotected");
    browser.screenshots("restarted");
    assertThat(lab.sallyport("why", typed).ok()).contains("The phone is registered");
    assertThat(lab.api().sas(typed).sets()).hasSize(1);
    browser.click("Subscribers");
    browser.type("#subscribers [name=search]", typed);
    browser.awaitText("#subscribers .rows", imsi, "1–1 of 1");

    browser.driver.get(Web.page() + "#phones/" + own);
    lab.api().removeSubscriber(typed);
    browser.eventually(() -> assertThat(browser.texts(".arrow.cx.left b")).contains("RTR"));
    browser.eventually(() -> assertThat(browser.texts(".arrow.cx.right b")).contains("RTA"));
  }

  @Test
  void thePageSaysWhyASessionEndedAndWhenTheServerHangs() throws Exception {
    Account account = Account.in("Monitor");
    browser.signIn(account);
    account.moveTo("Operator");
    browser.awaitText("#sign-in", "role was changed");
    browser.enter(account);
    browser.awaitText("#overview", "Ready");

    // The browser holds every request, as a server does that has frozen.
    browser.driver.executeCdpCommand("Fetch.enable", Map.of());
    try {
      browser.awaitText("#overview", "The server does not answer");
      browser.screenshots("frozen");
      browser.driver.executeCdpCommand("Fetch.disable", Map.of());
      browser.block("*/api/session*");
      browser.click("Sign out");
      browser.awaitText("#sign-in", "The sign-out did not reach the server");
      browser.screenshots("sign-out");
    } finally {
      browser.driver.executeCdpCommand("Fetch.disable", Map.of());
      browser.block();
    }
  }

  @Test
  void whatAPhoneSendsIsShownAsText() throws Exception {
    String identity = "&lt;img/src=x/onerror=alert(1)&gt;'#%41@" + Lab.DOMAIN;
    User hostile =
        User.of(
            lab.unknownSubscriber(), lab.newAddress(), config -> config.impi(new Impi(identity)));
    hostile
        .phone()
        .register(new RegisterPlan().editing(message -> message.with("User-Agent", MARKUP)));
    browser.signIn(Account.in("Monitor"));

    browser.click("Failures");
    browser.click(identity);

    browser.awaitText("#verdict", "unknown-subscriber", identity);
    browser.awaitText(".ladder", identity);
    browser.screenshots("failures");
    browser.driver.get(
        Web.page()
            + "#phones/"
            + URLEncoder.encode(MARKUP, StandardCharsets.UTF_8).replace("+", "%20"));
    browser.awaitText("#detail", MARKUP, "never-heard");
    assertThat(browser.texts("main img")).isEmpty();
  }

  @Test
  void aDroppedFileIsStoredOnlyOnceConfirmedAndThenSearchedAndPaged() throws Exception {
    List<MadeUpSim> sims =
        IntStream.range(0, 30)
            .mapToObj(i -> MadeUpSim.of(new Imsi("0010177665544%02d".formatted(i))))
            .toList();
    browser.signIn(Account.in("Maintainer"));
    long before = lab.api().status().subscribers();

    browser.drop(
        Files.writeString(Lab.newFile(MARKUP + ".csv"), MadeUpSim.file(sims) + "1,2,3,4\n"));
    browser.awaitText("#import", MARKUP, "Line 32");
    assertThat(browser.texts("#import button")).isEmpty();
    browser.drop(Files.writeString(Lab.newFile("-sims.csv"), MadeUpSim.file(sims)));
    browser.awaitText("#import", "30 to add");
    assertThat(lab.api().status().subscribers()).isEqualTo(before);
    browser.screenshots("import");
    browser.click("Import");
    browser.awaitText("#import", "30 added");

    browser.type("#subscribers [name=search]", "0010177665544");
    browser.awaitText("#subscribers .rows", "1–25 of 30", "001017766554400");
    browser.click("Next");
    browser.awaitText("#subscribers .rows", "26–30 of 30", "001017766554429");
    browser.click("Remove");
    browser.confirm();
    browser.awaitText("#subscribers .rows", "26–29 of 29");
  }

  @Test
  void anotherSiteCanNeitherFrameThePageNorPostToIt() throws Exception {
    User user = User.registered();
    browser.signIn(Account.in("SuperUser"));
    byte[] trap =
        "<iframe src='%s'></iframe><form method=post action='%1$sapi/registrations/deregister?who=%s'><button>Go</button></form>"
            .formatted(Web.page(), user.impi())
            .getBytes(StandardCharsets.UTF_8);
    HttpServer site =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    site.createContext(
        "/",
        exchange -> {
          exchange.getResponseHeaders().set("Content-Type", "text/html");
          exchange.sendResponseHeaders(200, trap.length);
          exchange.getResponseBody().write(trap);
          exchange.close();
        });
    site.start();
    try {
      browser.driver.get("http://localhost:" + site.getAddress().getPort());
      Lab.eventually(
          () -> assertThat(browser.console()).anyMatch(line -> line.contains("frame-ancestors")));
      browser.click("Go");
      browser.awaitText("body", "comes from a page of another site");
    } finally {
      site.stop(0);
    }

    assertThat(user.isRegisteredInHss()).isTrue();
  }
}
