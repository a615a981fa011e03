package org.sallyport.sipapp.flow.services;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sallyport.cx.criteria.SessionCase.ORIGINATING;
import static org.sallyport.cx.criteria.SessionCase.ORIGINATING_CDIV;
import static org.sallyport.cx.criteria.SessionCase.ORIGINATING_UNREGISTERED;
import static org.sallyport.cx.criteria.SessionCase.TERMINATING;
import static org.sallyport.cx.criteria.SessionCase.TERMINATING_UNREGISTERED;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Filter criteria, and the servers that they name. */
@LabTest(OpenCore.SETTINGS)
class ServicesIT {
  private static final String ORIG = "<sip:10.44.0.1:6060;lr;orig>";

  private final Lab lab = Lab.get();
  private final InetAddress address = lab.newAddress();
  private final ExternalNode first = new ExternalNode(address);
  private final ExternalNode second = new ExternalNode(address);

  @BeforeEach
  void nameTheServers() {
    lab.change("application-servers=as.lab.test=" + Addresses.text(address), "server-timeout=25");
  }

  @AfterEach
  void close() {
    first.close();
    second.close();
    lab.undoChanges();
  }

  @Test
  void aCallPassesTheCallersServersInOrderAndThenTheCallees() {
    User caller = User.registered();
    User callee = User.registered();
    Ifc.give(
        caller,
        Ifc.of(2, second.uri(), "INVITE").in(ORIGINATING),
        Ifc.of(1, first.uri(), "INVITE"),
        Ifc.of(0, second.uri(), "MESSAGE"));
    Ifc.give(callee, Ifc.of(1, first.uri(), "INVITE").in(TERMINATING));

    OutgoingCall call = caller.phone().call(callee.tel());
    SipMessage invite = first.next("INVITE");
    assertThat(invite.header("P-Served-User"))
        .contains("<" + caller.sip() + ">;sescase=orig;regstate=reg");
    first.send(first.proxied(invite));
    second.send(
        second
            .proxied(second.next("INVITE"))
            .withFirst("Record-Route", "<" + second.uri() + ";lr>"));
    invite = first.next("INVITE");
    assertThat(invite.header("P-Served-User"))
        .contains("<" + callee.tel() + ">;sescase=term;regstate=reg");
    first.send(first.proxied(invite));

    IncomingCall incoming = callee.phone().awaitCall();
    assertThat(incoming.invite().uris("P-Asserted-Identity")).contains(caller.sip());
    assertThat(incoming.invite().toString()).doesNotContain("odi.", "P-Served-User");
    incoming.sendAnswer();
    List.of(first, second, first).forEach(ExternalNode::relayResponse);
    call.awaitAnswer();
    second.send(second.proxied(second.next("ACK")));

    CompletableFuture<SipMessage> bye = CompletableFuture.supplyAsync(incoming::hangUp);
    second.send(second.proxied(second.next("BYE")));
    second.relayResponse();
    assertThat(bye.join().status()).isEqualTo(200);
    call.awaitEnd();
  }

  @Deployed
  @Test
  void sippTakesVoicemailForAUserWhoIsNotRegistered() {
    User caller = User.registered();
    User away = User.fresh();
    Refused.with(
        caller.phone().call(away.tel()).awaitFinalResponse(), 480, "callee-not-registered");
    Ifc.give(away, Ifc.of(1, "sip:as.lab.test", "INVITE").in(TERMINATING_UNREGISTERED));

    try (Child voicemail = ExternalNode.sipp(address, "voicemail")) {
      OutgoingCall call = caller.phone().call(away.tel());
      call.awaitAnswer();
      assertThat(call.hangUp().status()).isEqualTo(200);
      voicemail.finish().ok();
    }
    Refused.with(caller.phone().message(away.tel(), "no criterion"), 480, "callee-not-registered");
    caller.call(away.register()).callerHangsUp();
  }

  @Deployed
  @Test
  void sippHearsOfARegistrationAndSendsAndRelaysMessages() {
    User user = User.fresh();
    User other = User.registered();
    Ifc.give(
        user,
        Ifc.of(1, "sip:as.lab.test", "REGISTER")
            .with(
                "<ServiceInfo>gold</ServiceInfo><Extension><IncludeRegisterRequest/></Extension>"),
        Ifc.of(2, "sip:as.lab.test", "MESSAGE").in(ORIGINATING).required());
    try (Child registrar = ExternalNode.sipp(address, "third-party")) {
      user.register();
      registrar.finish().ok();
    }

    ExternalNode.sipp(address, "sms-centre", "-key", "callee", user.tel(), "10.44.0.1:6060")
        .finish()
        .ok();
    assertThat(user.phone().awaitMessage().uris("P-Asserted-Identity"))
        .containsExactly("sip:smsc@lab.test");

    try (Child relay = ExternalNode.sipp(address, "relay")) {
      assertThat(user.phone().message(other.tel(), "original").status()).isEqualTo(202);
      SipMessage relayed = other.phone().awaitMessage();
      assertThat(relayed.body()).startsWith("relayed");
      assertThat(relayed.uris("P-Asserted-Identity")).contains(user.sip());
      relay.finish().ok();
    }
  }

  @Test
  void aRetargetedRequestSkipsTheCalleesOtherServersAndPassesThoseForDiversion() {
    User caller = User.registered();
    User callee = User.registered();
    User deputy = User.registered();
    Ifc.give(
        callee,
        Ifc.of(1, first.uri(), "MESSAGE").in(TERMINATING),
        Ifc.of(2, first.uri(), "MESSAGE").in(TERMINATING),
        Ifc.of(0, second.uri(), "MESSAGE").in(ORIGINATING_CDIV));

    CompletableFuture<SipMessage> sent = message(caller, callee);
    first.send(
        first.proxied(first.next("MESSAGE")).withStartLine("MESSAGE " + callee.sip() + " SIP/2.0"));
    first.send(
        first.proxied(first.next("MESSAGE")).withStartLine("MESSAGE " + deputy.tel() + " SIP/2.0"));
    SipMessage diverted = second.next("MESSAGE");
    assertThat(diverted.header("P-Served-User"))
        .contains("<" + callee.tel() + ">;orig-cdiv;regstate=reg");
    second.send(second.proxied(diverted));
    assertThat(deputy.phone().awaitMessage().uris("P-Asserted-Identity")).contains(caller.sip());
    List.of(second, first, first).forEach(ExternalNode::relayResponse);
    assertThat(sent.join().status()).isEqualTo(200);

    sent = message(caller, callee);
    first.send(
        first.proxied(first.next("MESSAGE")).withStartLine("MESSAGE " + first.uri() + " SIP/2.0"));
    second.send(second.proxied(second.next("MESSAGE")));
    assertThat(first.answer("MESSAGE", 202).header("Route")).isEmpty();
    List.of(second, first).forEach(ExternalNode::relayResponse);
    assertThat(sent.join().status()).isEqualTo(202);
  }

  @Test
  void aServerOriginatesForAUserWhoIsNotRegistered() {
    User away = User.fresh();
    User callee = User.registered();
    Ifc.give(away, Ifc.of(1, second.uri(), "MESSAGE").in(ORIGINATING_UNREGISTERED));
    SipMessage request = first.socket.request("MESSAGE", callee.tel()).plus("Route", ORIG);

    Refused.with(
        first.ask(request.plus("P-Asserted-Identity", "<tel:+99>")), 403, "caller-not-registered");
    first.send(request.plus("P-Asserted-Identity", "<" + away.tel() + ">"));
    SipMessage served = second.next("MESSAGE");
    assertThat(served.header("P-Served-User"))
        .contains("<" + away.tel() + ">;sescase=orig;regstate=unreg");
    second.send(second.proxied(served));
    assertThat(callee.phone().awaitMessage().uris("P-Asserted-Identity"))
        .containsExactly(away.tel());
  }

  @Test
  void serversThatFailOrAreSilentOrUnnamedArePassedOver() {
    lab.change("server-timeout=1");
    User caller = User.registered();
    User callee = User.registered();
    Ifc.give(
        caller,
        Ifc.of(1, "sip:unnamed.lab.test", "INVITE"),
        Ifc.of(2, "sip:as.lab.test:1;transport=tcp", "INVITE"),
        Ifc.of(3, first.uri(), "INVITE"),
        Ifc.of(4, second.uri(), "INVITE"));
    long unnamed = lab.refusals("unnamed-server");
    long failed = lab.refusals("server-failed");

    OutgoingCall call = caller.phone().call(callee.tel());
    first.answer("INVITE", 503);
    SipMessage unanswered = second.next("INVITE");
    IncomingCall incoming = callee.phone().awaitCall();
    assertThat(incoming.invite().toString()).doesNotContain("isc@");

    second.send(unanswered.response(100));
    second.next("CANCEL");
    second.send(second.proxied(unanswered));
    Refused.with(second.next(), 403, "bad-dialog-identifier");
    incoming.answer();
    call.awaitAnswer();
    assertThat(call.hangUp().status()).isEqualTo(200);
    assertThat(lab.refusals("unnamed-server")).isEqualTo(unnamed + 1);
    assertThat(lab.refusals("server-failed")).isEqualTo(failed + 3);
  }

  @Test
  void aRequiredServerOrOneThatHasActedEndsTheRequest() {
    User caller = User.registered();
    User callee = User.registered();
    Ifc.give(caller, Ifc.of(1, first.uri(), "MESSAGE"));
    CompletableFuture<SipMessage> sent = message(caller, callee);
    first.answer("MESSAGE", 603);
    assertThat(sent.join().status()).as("the server's decision").isEqualTo(603);

    Ifc.give(callee, Ifc.of(1, second.uri(), "MESSAGE").required());
    sent = message(caller, callee);
    first.send(first.proxied(first.next("MESSAGE")));
    second.answer("MESSAGE", 500);
    first.relayResponse();
    assertThat(sent.join().status()).as("not the first server's failure").isEqualTo(500);

    lab.change("server-timeout=1");
    Ifc.give(caller, Ifc.of(1, first.uri(), "MESSAGE").required());
    Refused.with(message(caller, callee).join(), 408, "no-answer");
    Ifc.give(caller, Ifc.of(1, "sip:192.0.2.99", "MESSAGE").required());
    Refused.with(message(caller, callee).join(), 500, "unnamed-server");

    Stream.of(caller, callee).forEach(user -> lab.api().removeCriteria(Optional.of(user.impi())));
    caller.reach(callee);
  }

  @Test
  void aCancelledCallGoesNoFurtherWhenItsServerFails() {
    User caller = User.registered();
    Ifc.give(caller, Ifc.of(1, first.uri(), "INVITE"), Ifc.of(2, second.uri(), "INVITE"));
    OutgoingCall call = caller.phone().call("tel:+99");
    SipMessage invite = first.next("INVITE");
    first.send(invite.response(100));
    CompletableFuture<SipMessage> ended = CompletableFuture.supplyAsync(call::cancel);
    first.next("CANCEL");
    first.send(first.response(invite, 500));
    assertThat(ended.join().status()).isEqualTo(487);
  }

  @Test
  void aServerHearsOfEachChangeToARegistration() {
    User user = User.registered();
    Ifc wish =
        Ifc.of(1, first.uri(), "REGISTER")
            .with("<Extension><IncludeRegisterRequest/><IncludeRegisterResponse/></Extension>");
    Ifc.give(user, wish);
    assertThat(expiryAt(first)).as("new criteria").isPositive();

    user.register();
    SipMessage refresh = first.answer("REGISTER", 200);
    assertThat(refresh.uris("To")).containsExactly(user.sip());
    assertThat(refresh.header("Content-Type").orElseThrow()).startsWith("multipart/mixed");
    assertThat(refresh.body())
        .contains(
            "REGISTER sip:",
            "username=\"" + user.impi(),
            "SIP/2.0 200 OK",
            "P-Associated-URI",
            user.tel())
        .doesNotContain("response=", "nonce");

    user.phone().deregister().orThrow();
    assertThat(expiryAt(first)).as("the phone's de-registration").isZero();
    user.register();
    assertThat(expiryAt(first)).isPositive();
    Ifc.give(user, Ifc.of(1, second.uri(), "REGISTER"));
    assertThat(expiryAt(first)).as("criteria that are gone").isZero();
    assertThat(expiryAt(second)).isPositive();
    lab.api().deregister(user.impi());
    assertThat(expiryAt(second)).as("the operator's de-registration").isZero();
  }

  @Test
  void aRequiredServerThatFailsEndsTheRegistration() {
    User user = User.fresh();
    Ifc.give(user, Ifc.of(1, first.uri(), "REGISTER").required());
    user.register().subscribe();
    first.answer("REGISTER", 500);
    assertThat(expiryAt(first)).isZero();
    Lab.eventually(() -> assertThat(user.isRegisteredInHss()).isFalse());
  }

  @Test
  void aServerCannotRegisterAUserOrForgeAnIdentifierAndOthersAreNotHeard() {
    User victim = User.registered();
    SipMessage register =
        first
            .socket
            .request("REGISTER", "sip:" + Lab.DOMAIN)
            .with("To", "<" + victim.sip() + ">")
            .plus("Contact", "<" + first.uri() + ">")
            .plus("Path", "<" + first.uri() + ";lr>")
            .plus(
                "Authorization",
                "Digest username=\"" + victim.impi() + "\",integrity-protected=\"yes\"");
    Refused.with(first.ask(register), 403, "outsider-forbidden");
    SipMessage notify =
        first
            .socket
            .request("NOTIFY", victim.sip())
            .plus("Event", "reg")
            .plus("Subscription-State", "terminated");
    Refused.with(first.ask(notify), 403, "outsider-forbidden");
    first.socket.send(first.socket.stamped(notify), new InetSocketAddress(OpenCore.CORE, 4060));
    Refused.with(first.next(), 403, "outsider-forbidden");
    for (int port : List.of(4060, 5070)) {
      Refused.silently(
          "untrusted-peer",
          () -> first.socket.send(register, new InetSocketAddress(OpenCore.CORE, port)));
    }

    Ifc.give(victim, Ifc.of(1, first.uri(), "MESSAGE").in(ORIGINATING));
    CompletableFuture<SipMessage> sent = message(victim, victim);
    SipMessage request = first.next("MESSAGE");
    SipMessage back = first.proxied(request);
    Refused.with(
        first.ask(back.edit("Route", entry -> entry.replaceFirst("(odi[.][^.]*)[.]0", "$1.3"))),
        403,
        "bad-dialog-identifier");
    try (Peer stranger = new Peer(lab.newAddress(), 0)) {
      Refused.silently(
          "untrusted-peer", () -> stranger.send(stranger.stamped(back), ExternalNode.SCSCF));
    }
    first.send(first.response(request, 200));
    assertThat(sent.join().status()).isEqualTo(200);
  }

  @Test
  void aPhoneReachesNoServerThroughAnotherDialog() {
    User user = User.registered();
    SipMessage subscribed = user.phone().subscribe();
    Flow flow = user.current().clientFlow(Transport.UDP);
    SipMessage smuggled =
        first
            .asCaller("MESSAGE", 9, subscribed)
            .withStartLine("MESSAGE " + first.uri() + " SIP/2.0");
    Refused.silently(
        "unknown-dialog",
        () -> user.wire().send(user.wire().stamped(smuggled.without("Via"), flow), flow));
  }

  @Deployed
  @Test
  void theCommandSetsCriteriaAndARestartKeepsThemWithTheRegistration() throws IOException {
    User user = User.registered();
    Path file =
        Files.writeString(
            Lab.newFile(".xml"),
            Ifc.of(7, first.uri(), "MESSAGE").in(ORIGINATING).xml()
                + Ifc.of(8, "sip:unnamed.lab.test", "INFO").xml());
    assertThat(lab.sallyport("criteria", "set", file.toString(), "--for", user.impi()).ok())
        .containsPattern("7 +" + first.uri() + " +continue +MESSAGE and originating\n")
        .contains("sip:unnamed.lab.test is not in the setting", "have the change now: 1.");
    assertThatThrownBy(() -> lab.api().setCriteria(Optional.of(""), Files.readAllBytes(file)))
        .hasMessageContaining("names a subscriber");
    assertThatThrownBy(() -> lab.api().setCriteria(Optional.of(user.impi()), new byte[0]))
        .hasMessageContaining("nothing was changed");
    CompletableFuture<SipMessage> sent = message(user, user);
    SipMessage before = first.answer("MESSAGE", 202);
    assertThat(sent.join().status()).isEqualTo(202);

    lab.redeploy();
    nameTheServers();
    first.send(first.proxied(before));
    assertThat(user.phone().awaitMessage().callId())
        .as("by an identifier of the last run")
        .isEqualTo(before.callId());
    assertThat(first.next().status()).isEqualTo(200);
    sent = message(user, user);
    first.answer("MESSAGE", 202);
    assertThat(sent.join().status()).isEqualTo(202);
  }

  private static long expiryAt(ExternalNode server) {
    return server.answer("REGISTER", 200).number("Expires").orElseThrow();
  }

  private static CompletableFuture<SipMessage> message(User from, User to) {
    return CompletableFuture.supplyAsync(() -> from.phone().message(to.tel(), "text"));
  }
}
