package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.HeldRequest;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** What a phone may say to another, and what it is told when it asks for too much. */
@LabTest
class PhoneRequestsIT {
  private final Lab lab = Lab.get();
  private final User caller = User.registered();
  private final User callee = User.registered();
  private final Flow flow = caller.current().clientFlow(Transport.UDP);

  @Test
  void anotherSubscribersNumberInFromDoesNotReachTheCallee() {
    User victim = User.fresh();
    String number = victim.tel().substring("tel:+".length());
    SipMessage forged = from("<" + victim.tel() + ">");

    SipMessage hidden =
        deliver(
            forged
                .plus("Privacy", "id")
                .plus("Remote-Party-ID", "<" + victim.sip() + ">")
                .plus("Cellular-Network-Info", "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=1"));
    assertThat(hidden.uris("From")).containsExactly("sip:anonymous@anonymous.invalid");
    assertThat(hidden.toString()).doesNotContain(number, "Cellular-Network-Info", caller.sip());

    for (SipMessage each :
        List.of(
            from("<" + victim.tel() + ">"),
            from("<sip:" + number + "@anonymous.invalid>"),
            from("\"+" + number + "\" <" + caller.sip() + ">"))) {
      SipMessage shown = deliver(each);
      assertThat(shown.uris("From")).containsExactly(caller.sip());
      assertThat(shown.toString()).doesNotContain(number);
    }
  }

  @Test
  void theSendersOwnFromPassesAsItIs() {
    String number = caller.tel().substring("tel:+".length());
    for (String own :
        List.of(
            "\"Desk 12\" <" + caller.tel() + ">",
            "<sip:" + number + "@" + Lab.DOMAIN + ";user=phone>",
            "\"Anonymous\" <sip:anonymous@anonymous.invalid>")) {
      assertThat(deliver(from(own)).header("From")).contains(own + ";tag=1");
    }
  }

  @Test
  void inADialogACalleeKeepsWhatItWasCalledAndNeitherEndBecomesAnother() {
    String victim = User.fresh().tel();
    caller.wire().edit(it -> it.isRequest("INVITE") ? it.with("To", "<tel:0800>") : it);
    User.Conversation call = caller.call(callee);
    callee
        .wire()
        .edit(
            it ->
                it.isRequest("UPDATE")
                    ? it.edit("From", from -> from.replace("tel:0800", victim))
                    : it);

    call.incoming().update();
    call.calleeHangsUp();

    assertThat(caller.received(it -> it.isRequest("UPDATE")).message().uris("From"))
        .containsExactly("sip:anonymous@anonymous.invalid");
    assertThat(caller.received(it -> it.isRequest("BYE")).message().uris("From"))
        .containsExactly("tel:0800");
  }

  @Test
  void aSecondToTagAndAContactThatIsNoSipUriAreMalformed() {
    SipMessage bye = caller.call(callee).outgoing().nextRequest("BYE");
    Refused.with(
        caller.wire().request(bye.edit("To", to -> to + ";TAG=other"), flow),
        400,
        "malformed-message");
    Refused.with(
        caller
            .wire()
            .request(
                caller.wire().newRequest("INVITE", callee.tel(), flow).plus("Contact", "<tel:+1>"),
                flow),
        400,
        "malformed-message");
    Refused.with(
        User.fresh()
            .phone()
            .register(new RegisterPlan().editing(it -> it.with("Contact", "<tel:+1>"))),
        400,
        "malformed-register");
  }

  @Test
  void headersThatNoProxyReadsPassAsTheyAre() {
    SipMessage passed =
        deliver(
            message()
                .plus("RAck", "1 0 INVITE")
                .plus("Subscription-State", "terminated;retry-after=0"));
    assertThat(passed.header("RAck")).contains("1 0 INVITE");
    assertThat(passed.header("Subscription-State")).contains("terminated;retry-after=0");
  }

  @Test
  void anUnknownExtensionThatIsRequiredOfUsGets420() {
    SipMessage refused = caller.wire().request(message().plus("Proxy-Require", "future"), flow);
    Refused.with(refused, 420, "bad-extension");
    assertThat(refused.values("Unsupported")).containsExactly("future");

    User late = User.fresh();
    Refused.with(
        late.phone().register(new RegisterPlan().editing(it -> it.plus("Require", "future"))),
        420,
        "bad-extension");
    late.assertVerdict("bad-extension");
  }

  @Test
  void aCallees503DoesNotTellTheCallerToAvoidItsPcscf() {
    callee.wire().edit(it -> it.status() == 503 ? it.plus("Retry-After", "600") : it);
    OutgoingCall call = caller.phone().call(callee.tel());
    callee.phone().awaitCall().reject(503);

    SipMessage failure = call.awaitFinalResponse();
    assertThat(failure.status()).isEqualTo(500);
    assertThat(failure.header("Retry-After")).isEmpty();
  }

  @Test
  void aPhoneAtItsLimitCanStillCallForHelpAndHangUp() {
    User.Conversation call = caller.call(callee);
    callee.wire().holdBack(it -> it.isRequest("MESSAGE"));
    List<HeldRequest> held = new ArrayList<>();
    for (int i = 0; i < 64; i++) {
      caller.wire().send(caller.wire().stamped(message(), flow), flow);
      held.add(callee.wire().awaitHeld());
    }
    Refused.with(caller.wire().request(message(), flow), 503, "too-many-transactions");

    Refused.with(caller.phone().call("tel:112").awaitFinalResponse(), 380, "emergency-not-served");
    call.callerHangsUp();
    held.forEach(request -> request.respond(200));
  }

  @Test
  void aLargeRequestReachesAPhoneByTcpAndASmallOneByUdp() {
    for (int size : List.of(10, 1400)) {
      String text = "x".repeat(size);
      assertThat(caller.phone().message(callee.tel(), text).status()).isEqualTo(200);
      assertThat(callee.received(it -> it.body().equals(text)).flow())
          .isEqualTo(callee.current().serverFlow(size > 1300 ? Transport.TCP : Transport.UDP));
    }
  }

  @Test
  void aConnectionThatIsResetAfterTheWriteIsOpenedAgain() {
    User onTcp = User.registered(config -> config.transport(Transport.TCP));
    onTcp.wire().holdBack(it -> it.isRequest("MESSAGE"));
    CompletableFuture<SipMessage> sent =
        CompletableFuture.supplyAsync(() -> caller.phone().message(onTcp.tel(), "twice"));
    HeldRequest first = onTcp.wire().awaitHeld();

    onTcp.wire().closeConnections();

    Lab.eventually(
        () ->
            assertThat(onTcp.phone().history())
                .filteredOn(trace -> trace.message().body().equals("twice"))
                .hasSize(2));
    first.respond(200);
    assertThat(sent.join().status()).isEqualTo(200);
  }

  @Test
  void keepAlivesAndOtherBadMessagesLeaveTheVerdictAlone() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, caller.phone().address())) {
      socket.connect(Lab.SERVER_V4, 5060);
      long before = lab.refusals("malformed-message");
      for (String hex :
          List.of("00000000", "000100002112a442" + "ab".repeat(12), "6e6f6e730a656e7365")) {
        byte[] octets = HexFormat.of().parseHex(hex);
        socket.send(new DatagramPacket(octets, octets.length));
      }
      Lab.eventually(() -> assertThat(lab.refusals("malformed-message")).isGreaterThan(before));
      Refused.with(
          caller.wire().request(message().plus("Expires", "soon"), flow), 400, "malformed-message");

      assertThat(lab.refusals("malformed-message")).isEqualTo(before + 2);
    }
    assertThat(lab.api().why(caller.sim().imsi().digits()).verdict().code())
        .isEqualTo("registered");
  }

  @Test
  void aPhonesPingIsAnswered() {
    assertThat(
            caller
                .wire()
                .request(
                    caller
                        .wire()
                        .newRequest("OPTIONS", "sip:" + Addresses.text(Lab.SERVER_V4), flow),
                    flow)
                .status())
        .isEqualTo(200);
  }

  private SipMessage message() {
    return caller.wire().newRequest("MESSAGE", callee.tel(), flow);
  }

  private SipMessage from(String address) {
    return message().without("P-Preferred-Identity").with("From", address + ";tag=1");
  }

  private SipMessage deliver(SipMessage message) {
    assertThat(caller.wire().request(message, flow).status()).isEqualTo(200);
    return callee.phone().awaitMessage();
  }
}
