package org.sallyport.ear.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.sallyport.api.SaListing;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;

/** Metrics, probes and the security log. */
@LabTest(Web.SETTINGS)
@Order(Web.FIRST)
class MonitoringIT {
  private static final String LINE = "\\S+ (refused|denied|action|omitted)( [a-z]+=\"[ !#-~]*\")+";

  private final Lab lab = Lab.get();

  @Test
  void probesNeedNoLoginAndMetricsDo() throws Exception {
    assertThat(Web.call("GET health/live", "").body()).isEqualTo("{\"status\":\"UP\"}");
    assertThat(Web.call("GET health/ready", "").body()).isEqualTo("{\"status\":\"UP\"}");
    assertThat(Web.call("GET metrics", "").statusCode()).isEqualTo(401);
    assertThat(Web.call("GET metrics", Account.in("Monitor").basic()).body())
        .contains(
            "sallyport_ready 1",
            "sallyport_hss_connected 1",
            "sallyport_refusals_total{reason=\"overload\"}");
  }

  @Test
  void metricsFollowThePhones() throws Exception {
    User ipsec = User.registered();
    Tls.user(Tls.options()).register();
    EarlyIms.attached(AccessMechanism.GIBA).register();
    double unknown = metric("refusals_total{reason=\"unknown-subscriber\"}");
    lab.phone(lab.config(lab.unknownSubscriber(), lab.newAddress()).automatic(false)).register();

    assertThat(metric("refusals_total{reason=\"unknown-subscriber\"}")).isEqualTo(unknown + 1);
    assertThat(metric("tls_connections")).isPositive();
    Lab.eventually(
        () -> {
          SaListing listing = lab.api().sas();
          long current =
              listing.sets().stream().filter(set -> set.state().equals("current")).count();
          assertThat(metric("sa_sets{state=\"current\"}")).isPositive().isEqualTo(current);
          assertThat(metric("registrations{mechanism=\"ipsec\"}")).isEqualTo(current);
          for (String mechanism : List.of("tls", "giba")) {
            assertThat(metric("registrations{mechanism=\"" + mechanism + "\"}"))
                .isPositive()
                .isEqualTo(
                    listing.associations().stream()
                        .filter(row -> row.mechanism().equals(mechanism))
                        .count());
          }
        });
    assertThat(Web.call("GET metrics", Web.token()).body())
        .doesNotContain(ipsec.sim().imsi().digits());
  }

  @Test
  void metricsFollowACall() throws Exception {
    String ended = "calls_ended_total{cause=\"hung-up\"}";
    double before = metric(ended);

    User.Conversation call = User.registered().call(User.registered());
    assertThat(metric("calls{state=\"answered\"}")).isPositive();
    call.callerHangsUp();

    Lab.eventually(() -> assertThat(metric(ended)).isEqualTo(before + 1));
  }

  @Test
  void metricsFollowAHop() {
    lab.change("next-hop-timeout=1", "routes=+=sip:127.0.0.77;probe=1");
    try {
      Lab.eventually(() -> assertThat(metric("next_hop_up{hop=\"sip:127.0.0.77\"}")).isZero());
    } finally {
      lab.undoChanges();
    }
  }

  @Test
  void anEspDropStaysCountedWhenItsSaGoes() throws Exception {
    String series = "esp_drops_total{cause=\"integrity\"}";
    double before = metric(series);
    User mistaken = User.fresh(config -> config.transforms(Transform.SHA1_NULL));
    mistaken.phone().beginRegistration().prepareAnswer();
    long spi = mistaken.sets().get(0).pcscf().spiS();
    mistaken.sendEspUnder(Transform.SHA2_NULL);
    Lab.eventually(() -> assertThat(metric(series)).isGreaterThan(before));
    double counted = metric(series);

    User.of(mistaken.sim(), lab.newAddress(), config -> config).register();

    assertThat(mistaken.sets()).noneMatch(set -> set.pcscf().spiS() == spi);
    assertThat(metric(series)).isGreaterThanOrEqualTo(counted);
  }

  @Test
  void theLogSaysWhoDidWhat() throws Exception {
    User user = User.registered();
    Account operator = Account.in("Operator");
    String who = "user=\"" + operator.name() + "\" from=\"10.44.0.2\" request=\"";

    Web.call("POST registrations/deregister?who=" + user.impi(), operator.basic());
    Web.call("GET subscribers/export-with-keys", operator.basic());

    String action =
        "action " + who + "POST registrations/deregister who=" + user.impi() + "\" outcome=\"200\"";
    assertThat(Web.log("actions.log")).anyMatch(line -> line.endsWith(action));
    assertThat(Web.log("security.log"))
        .anyMatch(line -> line.endsWith(action))
        .anyMatch(
            line ->
                line.endsWith(
                    "denied code=\"role-too-low\" " + who + "GET subscribers/export-with-keys\""));
  }

  @Test
  void neitherAPhoneNorAUserCanForgeALine() throws Exception {
    User user = User.fresh();
    Flow flow = user.wire().clear(Transport.UDP);
    SipMessage register =
        user.wire()
            .newRequest("REGISTER", "sip:" + Lab.DOMAIN, flow)
            .with("To", "<sip:x%0d%0aaction%20user=%22forged-by-phone%22@" + Lab.DOMAIN + ">");
    user.wire().request(register, flow);
    Web.call(
        "POST registrations/deregister?who=x%22%0d%0aaction%20user=%22forged-by-user", Web.token());

    assertThat(Web.log("security.log"))
        .anyMatch(line -> line.contains("forged-by-phone"))
        .anyMatch(line -> line.contains("forged-by-user"))
        .allMatch(line -> line.matches(LINE))
        .noneMatch(line -> line.contains("user=\"forged"));
  }

  @Test
  void aFloodIsCountedInFullAndLoggedInPart() {
    int flood = 400;
    String code = "unprotected-message";
    User user = User.fresh();
    String address = Addresses.text(user.phone().address());
    Flow flow = user.wire().clear(Transport.UDP);
    long before = lab.refusals(code);
    for (int sent = 1; sent <= flood; sent++) {
      user.wire().send(user.wire().newRequest("OPTIONS", user.sip(), flow), flow);
      long expected = before + sent;
      if (sent % 50 == 0) {
        Lab.eventually(() -> assertThat(lab.refusals(code)).isGreaterThanOrEqualTo(expected));
      }
    }

    for (String file : List.of("security.log", "server.log")) {
      assertThat(Web.log(file))
          .filteredOn(
              line ->
                  line.contains(code) && line.matches(".*" + Pattern.quote(address) + "[:\"].*"))
          .isNotEmpty()
          .hasSizeLessThan(flood);
    }
  }

  private static double metric(String series) throws Exception {
    String start = "sallyport_" + series + " ";
    return Web.call("GET metrics", Web.token())
        .body()
        .lines()
        .filter(line -> line.startsWith(start))
        .mapToDouble(line -> Double.parseDouble(line.substring(start.length())))
        .findFirst()
        .orElseThrow(() -> new AssertionError("There is no " + series));
  }
}
