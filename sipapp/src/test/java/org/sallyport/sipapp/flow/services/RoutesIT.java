package org.sallyport.sipapp.flow.services;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Calls that leave the network, and calls that come in. */
@LabTest(OpenCore.SETTINGS)
class RoutesIT {
  private final Lab lab = Lab.get();
  private final InetAddress address = lab.newAddress();
  private final ExternalNode hop = new ExternalNode(address);
  private final User user = User.registered();

  @BeforeEach
  void setRoutes() {
    lab.change(
        "routes=+=%1$s,example.org=%1$s,+4420=sip:%2$s"
            .formatted(hop.uri(), Addresses.text(address)));
  }

  @AfterEach
  void close() {
    hop.close();
    lab.undoChanges();
  }

  @Deployed
  @Test
  void sippTakesACallByItsPrefixAndRequestsPassBothWays() {
    try (Child gateway = ExternalNode.sipp(address, "gateway")) {
      OutgoingCall call = user.phone().call("tel:+442079460000");
      call.awaitAnswer();
      assertThat(call.update().status()).isEqualTo(200);
      call.awaitEnd();
      gateway.finish().ok();
    }
  }

  @Test
  void subscribersStayInsideAndOnlyNamedDomainsLeave() {
    user.reach(User.registered());
    Refused.with(user.phone().message(User.fresh().tel(), "text"), 480, "callee-not-registered");
    Refused.with(user.phone().message("sip:a@example.net", "text"), 404, "unknown-callee");
    user.phone().call("sip:a@example.org");
    assertThat(hop.answer("INVITE", 486).requestUri()).isEqualTo("sip:a@example.org");
  }

  @Test
  void aHopLearnsNoWithheldIdentityAndCannotAssertOneOrBendTheRoute() {
    user.wire()
        .edit(it -> it.plus("Privacy", "id").plus("P-Access-Network-Info", "3GPP-E-UTRAN-FDD"));
    OutgoingCall call = user.phone().call("tel:+33123");
    SipMessage invite = hop.next("INVITE");
    assertThat(invite.toString())
        .contains("Privacy: id")
        .doesNotContain("P-Asserted-Identity", "P-Access-Network-Info", "P-Charging-Vector");

    hop.send(
        hop.response(invite, 200)
            .without("Record-Route")
            .plus("Record-Route", "<sip:10.44.0.1:4060;lr>")
            .with("Contact", "<sip:behind.example.org>")
            .plus("P-Asserted-Identity", "<tel:+1>"));
    assertThat(call.awaitAnswer().header("P-Asserted-Identity")).isEmpty();
    assertThat(hop.next("ACK").requestUri()).isEqualTo("sip:behind.example.org");

    SipMessage bye = hop.asCallee("BYE", invite);
    String othersPath =
        User.registered().received(it -> it.status() == 200).message().header("Path").orElseThrow();
    Refused.with(
        hop.ask(
            bye.without("Route").plus("Route", List.of(bye.values("Route").get(0), othersPath))),
        481,
        "unknown-dialog");
    assertThat(
            Refused.with(
                hop.ask(bye.edit("Route", entry -> entry.replace(":6060", ":4060"))),
                481,
                "unknown-dialog"))
        .contains("changed its route");
    Refused.with(hop.ask(bye.with("Call-ID", "another")), 481, "unknown-dialog");
    Refused.with(hop.ask(bye.without("Route").plus("Route", othersPath)), 481, "unknown-dialog");
    assertThat(hop.ask(bye).status()).isEqualTo(200);
    call.awaitEnd();
  }

  @Test
  void aHopCallsInOnlyIfThatIsOnAndThenOnlySubscribers() {
    SipMessage message = hop.socket.request("MESSAGE", user.tel());
    Refused.with(hop.ask(message), 403, "inbound-refused");
    lab.change("routes-inbound=true");
    Refused.with(
        hop.ask(hop.socket.request("REGISTER", "sip:" + Lab.DOMAIN)), 403, "outsider-forbidden");
    SipMessage transit =
        hop.socket
            .request("MESSAGE", "tel:+33123")
            .plus("Route", "<sip:orig@10.44.0.1:6060;lr;orig>")
            .plus("P-Asserted-Identity", "<" + user.tel() + ">");
    Refused.with(hop.ask(transit), 404, "unknown-callee");

    for (boolean hopHangsUp : List.of(true, false)) {
      hop.send(
          hop.socket
              .request("INVITE", "sip:" + user.sim().msisdn().digits() + "@10.44.0.1:6060")
              .plus("Contact", "<" + hop.uri() + ">")
              .plus("P-Asserted-Identity", "<" + user.tel() + ">"));
      IncomingCall call = user.phone().awaitCall();
      assertThat(call.invite().header("P-Asserted-Identity")).isEmpty();
      call.sendAnswer();
      SipMessage ok = hop.next();
      assertThat(ok.uris("P-Asserted-Identity")).contains(user.tel());
      hop.send(hop.asCaller("ACK", 1, ok));
      if (hopHangsUp) {
        assertThat(hop.ask(hop.asCaller("BYE", 2, ok)).status()).isEqualTo(200);
        call.awaitEnd();
      } else {
        Lab.eventually(
            () -> user.received(it -> it.isRequest("ACK") && it.callId().equals(ok.callId())));
        CompletableFuture<SipMessage> bye = CompletableFuture.supplyAsync(call::hangUp);
        hop.answer("BYE", 200);
        assertThat(bye.join().status()).isEqualTo(200);
      }
    }
  }

  @Test
  void aCallFromOutsideReachesVoicemailAndCanBeEndedThere() {
    InetAddress other = lab.newAddress();
    lab.change(
        "routes-inbound=true", "application-servers=" + Addresses.text(other), "server-timeout=25");
    User away = User.fresh();
    try (ExternalNode voicemail = new ExternalNode(other)) {
      Ifc.give(away, Ifc.of(1, voicemail.uri(), "INVITE"));
      hop.send(hop.socket.request("INVITE", away.tel()).plus("Contact", "<" + hop.uri() + ">"));
      SipMessage invite = voicemail.answer("INVITE", 200);
      hop.send(hop.asCaller("ACK", 1, hop.next()));
      voicemail.next("ACK");
      voicemail.send(voicemail.asCallee("BYE", invite));
      hop.answer("BYE", 200);
      assertThat(voicemail.next().status()).isEqualTo(200);
    }
  }
}
