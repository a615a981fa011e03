package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Requests between two registered phones. */
@LabTest
class CallIT {
  private final User alice = User.registered();
  private final User bob = User.registered();

  @Test
  void aCallWithPrackUpdateAndReinviteRunsInEsp() {
    OutgoingCall call = alice.phone().call(bob.tel());
    IncomingCall incoming = bob.phone().awaitCall();

    assertThat(incoming.ringReliably().isRequest("PRACK")).isTrue();
    assertThat(call.update().status()).isEqualTo(200);
    assertThat(incoming.answer().isRequest("ACK")).isTrue();
    SipMessage answer = call.awaitAnswer();
    assertThat(incoming.reinvite().status()).isEqualTo(200);
    assertThat(incoming.update().status()).isEqualTo(200);
    new User.Conversation(call, incoming).callerHangsUp();

    assertThat(incoming.invite().body()).isEqualTo(call.invite().body());
    assertThat(incoming.invite().uris("P-Called-Party-ID")).containsExactly(bob.tel());
    assertThat(incoming.invite().uris("Record-Route").get(0)).endsWith("@10.45.0.1:6100;lr");
    assertThat(answer.uris("Record-Route")).last().asString().endsWith("@10.45.0.1:6100;lr");
    assertThat(answer.uris("P-Asserted-Identity")).containsExactly(bob.tel(), bob.sip());
    assertThat(incoming.invite().toString())
        .doesNotContain("P-Charging", "Security-", "sec-agree", "P-Preferred");
  }

  @Test
  void aRingingCallIsCancelled() {
    OutgoingCall call = alice.phone().call(bob.tel());
    IncomingCall incoming = bob.phone().awaitCall();
    incoming.ring();
    call.awaitRinging();

    assertThat(call.cancel().status()).isEqualTo(487);
    incoming.awaitEnd();
  }

  @Test
  void aRejectionReachesTheCaller() {
    OutgoingCall call = alice.phone().call(bob.sip());
    bob.phone().awaitCall().reject(486);

    assertThat(call.awaitFinalResponse().status()).isEqualTo(486);
  }

  @Test
  void aLostAnswerAndALostAckAreRepeated() {
    Set<String> lost = new HashSet<>();
    Predicate<SipMessage> once =
        it -> (it.isResponse(200, "INVITE") || it.isRequest("ACK")) && lost.add(it.method());
    alice.wire().lose(once);
    bob.wire().lose(once);

    alice.call(bob).callerHangsUp();

    assertThat(lost).containsExactlyInAnyOrder("INVITE", "ACK");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sip:+%s@DOMAIN;user=phone",
        "tel:%s;phone-context=DOMAIN",
        "sip:%s;phone-context=DOMAIN@DOMAIN;user=phone",
        "sip:%s@DOMAIN"
      })
  void aNumberIsFoundHoweverThePhoneWrapsIt(String form) {
    String uri = form.formatted(bob.sim().msisdn().digits()).replace("DOMAIN", Lab.DOMAIN);

    assertThat(alice.phone().message(uri, "hello").status()).isEqualTo(200);
    assertThat(bob.phone().awaitMessage().body()).isEqualTo("hello");
  }

  @Test
  void anUnknownOrBarredIdentityCannotBeCalled() {
    Refused.with(alice.phone().message("tel:+4930123", "?"), 404, "unknown-callee");
    Refused.with(alice.phone().message("sip:" + bob.impi(), "?"), 404, "unknown-callee");
  }

  @Test
  void theAssertedIdentityComesFromTheSa() {
    String someoneElse = "<" + User.registered().sip() + ">";

    assertThat(
            asserted(
                it ->
                    it.with("P-Preferred-Identity", someoneElse)
                        .plus("P-Asserted-Identity", someoneElse)
                        .with("From", someoneElse + ";tag=1")))
        .containsExactly(alice.sip(), alice.tel());
    assertThat(asserted(it -> it.with("P-Preferred-Identity", "<sip:" + alice.impi() + ">")))
        .as("the barred identity")
        .containsExactly(alice.sip(), alice.tel());
    assertThat(asserted(it -> it.with("P-Preferred-Identity", "<" + alice.tel() + ">")))
        .containsExactly(alice.tel(), alice.sip());
  }

  @Test
  void aCalleeCannotAssertAnIdentityOrBendTheRoute() {
    bob.wire()
        .edit(
            it ->
                it.isRequest()
                    ? it
                    : it.with("P-Asserted-Identity", "<tel:+1>")
                        .with("Record-Route", "<sip:127.0.0.1:9990;lr>"));
    User.Conversation call = alice.call(bob);

    assertThat(call.outgoing().awaitAnswer().toString()).doesNotContain("tel:+1>", ":9990;");
    call.callerHangsUp();
  }

  @Test
  void aWithheldIdentityStaysWithheldForTheWholeCall() {
    alice.wire().edit(it -> it.isRequest("INVITE") ? it.plus("Privacy", "id") : it);

    alice.call(bob).callerHangsUp();

    assertThat(bob.phone().history())
        .filteredOn(trace -> !trace.isSent())
        .noneMatch(trace -> trace.message().header("P-Asserted-Identity").isPresent());
  }

  @Test
  void theServiceRouteIsEnforced() {
    String bobsPath =
        bob.received(it -> it.isResponse(200, "REGISTER")).message().header("Path").orElseThrow();

    for (List<String> route :
        List.of(List.<String>of(), List.of(bobsPath), List.of("<sip:127.0.0.1:4060;lr>"))) {
      SipMessage received = deliver(it -> it.without("Route").plus("Route", route));

      assertThat(received.values("Via"))
          .filteredOn(via -> via.contains(":6060;"))
          .as("both passes of the S-CSCF")
          .hasSize(2);
    }
  }

  private List<String> asserted(UnaryOperator<SipMessage> editor) {
    return deliver(editor).uris("P-Asserted-Identity");
  }

  private SipMessage deliver(UnaryOperator<SipMessage> editor) {
    Flow flow = alice.wire().current(Transport.UDP);
    SipMessage request = editor.apply(alice.wire().newRequest("MESSAGE", bob.tel(), flow));
    assertThat(alice.wire().request(request, flow).status()).isEqualTo(200);
    return bob.phone().awaitMessage();
  }
}
