package org.sallyport.sipapp.flow.services;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.api.Why;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Dns;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Kamailio;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;
import org.sallyport.tls.TrustedCas;

/** Routes to providers: several hops, names, credentials and TLS. */
@LabTest(OpenCore.SETTINGS)
class TrunksIT {
  private static final String NUMBER = "tel:+33123456";
  private static final String PASSWORD = "a-password-of-the-trunk";

  private final Lab lab = Lab.get();
  private final InetAddress address = lab.newAddress();
  private final ExternalNode hop = new ExternalNode(address, 5060);
  private final ExternalNode spare = new ExternalNode(lab.newAddress());
  private final User user = User.registered();

  @AfterEach
  void close() {
    lab.undoChanges();
    hop.close();
    spare.close();
  }

  @Test
  void aHopsOwnFailureLeadsToTheNextAndTheCalleesDoesNot() {
    lab.change("routes=+=%s;probe=0,+=%s;probe=0;rewrite=+33:0".formatted(hop.uri(), spare.uri()));

    OutgoingCall busy = user.phone().call(NUMBER);
    hop.answer("INVITE", 486);
    hop.next("ACK");
    assertThat(busy.awaitFinalResponse().status()).isEqualTo(486);
    OutgoingCall call = user.phone().call(NUMBER);
    hop.answer("INVITE", 503);

    assertThat(spare.answer("INVITE", 200).requestUri())
        .isEqualTo("sip:0123456@" + spare.socket.hostPort() + ";user=phone");
    call.awaitAnswer();
    assertThat(lastCall()).contains("went to " + spare.uri(), hop.uri() + " answered 503");
    assertThat(lab.api().status().hops())
        .extracting(PeerStatus::connected)
        .containsExactly(false, true);
  }

  @Test
  void aDeadHopIsFoundByProbesPassedOverAndNamed() {
    lab.change(
        "next-hop-timeout=1", "routes=+=%s;probe=1,+=%s;probe=0".formatted(hop.uri(), spare.uri()));
    Lab.eventually(
        () ->
            assertThat(lab.api().status().hops().get(0).detail())
                .contains("does not answer OPTIONS"));

    OutgoingCall call = user.phone().call(NUMBER);
    spare.next("INVITE");

    assertThat(Refused.with(call.awaitFinalResponse(), 408, "no-answer")).contains(hop.uri());
    Lab.eventually(
        () -> {
          hop.send(hop.next().response(404).withToTag("1"));
          assertThat(lab.api().status().hops().get(0).connected()).isTrue();
        });
  }

  @Test
  void aChallengeIsAnsweredAndTheDialogKeepsItsOrder() throws Exception {
    lab.api().setCredentials("acme", "account", PASSWORD);
    lab.change("routes=+=" + hop.uri() + ";credentials=acme");

    OutgoingCall call = user.phone().call(NUMBER);
    SipMessage first = challenge("INVITE", "");
    SipMessage second = hop.next("INVITE");
    hop.send(hop.response(second, 183).plus("Require", "100rel").plus("RSeq", "7"));
    SipMessage prack = hop.answer("PRACK", 200);
    hop.send(hop.response(second, 200));
    SipMessage ack = hop.next("ACK");
    CompletableFuture<SipMessage> hungUp = CompletableFuture.supplyAsync(call::hangUp);
    SipMessage refusedBye = challenge("BYE", "");
    SipMessage bye = hop.answer("BYE", 200);

    assertThat(hungUp.join().status()).isEqualTo(200);
    assertThat(List.of(first, second, prack, refusedBye, bye))
        .extracting(SipMessage::cseq)
        .isSorted()
        .doesNotHaveDuplicates();
    assertThat(prack.header("RAck")).contains("7 " + second.cseq() + " INVITE");
    assertThat(ack.cseq()).isEqualTo(second.cseq());
    for (SipMessage answered : List.of(second, bye)) {
      DigestParameters answer =
          DigestParameters.parse(answered.header("Authorization").orElseThrow());
      assertThat(
              DigestHash.of("SHA-256")
                  .orElseThrow()
                  .verifies(PASSWORD.getBytes(StandardCharsets.UTF_8), answered.method(), answer))
          .isTrue();
      assertThat(answer.get("uri")).contains(answered.requestUri());
    }
  }

  @Test
  void aWrongPasswordIsTriedOnceAndNamed() {
    lab.api().setCredentials("wrong", "account", PASSWORD);
    lab.change(
        "routes=+=%1$s;credentials=wrong,+34=%1$s;credentials=missing,+35=%1$s;credentials=wrong;realm=other"
            .formatted(hop.uri()));

    OutgoingCall call = user.phone().call(NUMBER);
    challenge("INVITE", "");
    challenge("INVITE", ", stale=true");
    challenge("INVITE", "");
    Refused.with(call.awaitFinalResponse(), 500, "hop-credentials-refused");
    Lab.eventually(
        () ->
            assertThat(lastCall())
                .contains(
                    hop.uri(), "password of the credentials wrong", "sallyport credentials set"));

    Map.of("tel:+34123456", "none are stored as missing", "tel:+35123456", "asks for a realm")
        .forEach(
            (number, why) -> {
              OutgoingCall other = user.phone().call(number);
              challenge("INVITE", "");
              assertThat(Refused.with(other.awaitFinalResponse(), 500, "hop-credentials-refused"))
                  .contains(why);
            });
    assertThat(Lab.read(Lab.LOG) + Lab.read(Lab.SECURITY_LOG)).doesNotContain(PASSWORD);
  }

  @Test
  void aHopLearnsNoImsiAndStillReachesThePhone() {
    lab.change("routes=+=" + hop.uri(), "routes-inbound=true");
    String imsi = user.sim().imsi().digits();
    user.wire()
        .edit(
            message ->
                message.isRequest("INVITE")
                    ? message
                        .edit(
                            "From", from -> from.replaceFirst("<.*>", "<sip:" + user.impi() + ">"))
                        .edit(
                            "Contact",
                            contact ->
                                contact.replaceFirst("sip:([^@]*@)?", "sip:" + imsi + "@")
                                    + ";+sip.instance=\"<urn:gsma:imei:35209900-176148-0>\"")
                        .withBody(
                            "application/sdp",
                            message.body().replaceFirst("o=\\S+", "o=sip:" + user.impi()))
                    : message);

    OutgoingCall call = user.phone().call(NUMBER);
    SipMessage invite = hop.answer("INVITE", 200);
    SipMessage ack = hop.next("ACK");
    SipMessage byeOk = hop.ask(hop.asCallee("BYE", invite));
    hop.send(hop.socket.request("INVITE", user.tel()).plus("Contact", "<" + hop.uri() + ">"));
    user.phone().awaitCall().sendAnswer();

    assertThat(List.of(invite, ack, byeOk, hop.next()))
        .allSatisfy(seen -> assertThat(seen.toString()).doesNotContain(imsi, "imei"));
    assertThat(invite.uris("From")).containsExactly(user.sip());
    call.awaitEnd();
    assertThat(user.received(it -> it.isRequest("BYE")).message().requestUri())
        .contains(imsi + "@");
  }

  @Test
  void aRouteServesItsCallersAloneAndEachOnlySoManyCalls() {
    lab.change(
        "max-outside-calls=1",
        "routes=+=%s;callers=+99:%s".formatted(hop.uri(), user.sim().msisdn()));
    Refused.with(
        User.registered().phone().call(NUMBER).awaitFinalResponse(), 403, "route-forbidden");

    OutgoingCall failed = user.phone().call(NUMBER);
    hop.answer("INVITE", 404);
    hop.next("ACK");
    failed.awaitFinalResponse();
    OutgoingCall call = user.phone().call(NUMBER);
    SipMessage invite = hop.answer("INVITE", 200);
    hop.next("ACK");
    Refused.with(user.phone().call(NUMBER).awaitFinalResponse(), 486, "too-many-outside-calls");
    assertThat(hop.ask(hop.asCallee("BYE", invite)).status()).isEqualTo(200);
    call.awaitEnd();

    user.phone().call(NUMBER);
    hop.answer("INVITE", 486);
  }

  @Test
  void namesLeadToHopsAndServersButNeverIntoTheCore() {
    InetAddress elsewhere = lab.newAddress();
    try (Dns dns =
            new Dns(
                Dns.service("trunk.test", "dead.test", 5060, 1),
                Dns.service("trunk.test", "live.test", 5060, 2),
                Dns.host("dead.test", lab.newAddress()),
                Dns.host("live.test", address),
                Dns.host("voicemail.test", elsewhere),
                Dns.host("inside.test", OpenCore.PEER));
        ExternalNode server = new ExternalNode(elsewhere, 5060)) {
      lab.change(
          "next-hop-timeout=1",
          "application-servers=voicemail.test",
          "routes=+=sip:trunk.test,+34=sip:inside.test,+35=sip:typo.test");
      User away = User.fresh();
      Ifc.give(away, Ifc.of(1, "sip:voicemail.test", "INVITE"));

      OutgoingCall call = user.phone().call(NUMBER);
      SipMessage invite = hop.answer("INVITE", 200);
      hop.next("ACK");
      assertThat(invite.requestUri()).isEqualTo("sip:+33123456@trunk.test;user=phone");
      assertThat(hop.ask(hop.asCallee("BYE", invite)).status()).isEqualTo(200);
      call.awaitEnd();
      OutgoingCall left = user.phone().call(away.tel());
      server.answer("INVITE", 486);
      assertThat(left.awaitFinalResponse().status()).isEqualTo(486);

      assertThat(
              Refused.with(
                  user.phone().call("tel:+34123456").awaitFinalResponse(), 403, "untrusted-peer"))
          .contains("inside.test", "address of the core");
      assertThat(
              Refused.with(
                  user.phone().call("tel:+35123456").awaitFinalResponse(),
                  504,
                  "name-not-resolved"))
          .contains("10.44.0.2:53 knows no SIP server at typo.test");
    }
  }

  @Test
  void aSilentDnsServerHoldsUpNobodyElse() {
    lab.change("routes=+=sip:silent.test");

    OutgoingCall waiting = user.phone().call(NUMBER);
    user.reach(User.registered());

    assertThat(Refused.with(waiting.awaitFinalResponse(), 504, "name-not-resolved"))
        .contains("DNS server 10.44.0.2:53", "silent.test");
  }

  @Test
  void kamailioTakesCallsOverTlsWithDigestOnlyUnderATrustedCertificate() throws IOException {
    InetAddress provider = lab.newAddress();
    Path pem = Lab.newFile(".pem");
    Child.run(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "rsa:2048",
            "-nodes",
            "-subj",
            "/CN=provider",
            "-addext",
            "subjectAltName=DNS:provider.test",
            "-keyout",
            pem.toString(),
            "-out",
            pem.toString())
        .ok();
    try (Dns dns = new Dns(Dns.host("provider.test", provider), Dns.host("other.test", provider));
        Kamailio kamailio =
            new Kamailio(
                "provider",
                provider,
                Map.of("PEM", pem.toString(), "PASSWORD", PASSWORD, "CALLEE", hop.uri()))) {
      kamailio.awaitServing(new InetSocketAddress(provider, 5060));
      lab.api().setCredentials("provider", "account", PASSWORD);
      lab.change("routes=+=sip:provider.test;transport=tls;credentials=provider");
      assertThat(
              Refused.with(user.phone().call(NUMBER).awaitFinalResponse(), 500, "hop-tls-failed"))
          .contains("not trusted for provider.test");
      lab.change("routes=+=sip:other.test;transport=tls", "routes-ca=" + pem);
      assertThat(
              Refused.with(user.phone().call(NUMBER).awaitFinalResponse(), 500, "hop-tls-failed"))
          .contains("not trusted for other.test");
      lab.change("routes=+=sip:provider.test;transport=tls;credentials=provider");

      for (boolean calleeHangsUp : List.of(true, false)) {
        OutgoingCall call = user.phone().call(NUMBER);
        SipMessage invite = hop.next("INVITE");
        hop.socket.reply(hop.response(invite, 200));
        hop.next("ACK");
        if (calleeHangsUp) {
          hop.socket.reply(hop.asCallee("BYE", invite));
          assertThat(hop.next().status()).isEqualTo(200);
          call.awaitEnd();
        } else {
          CompletableFuture<SipMessage> bye = CompletableFuture.supplyAsync(call::hangUp);
          hop.socket.reply(hop.response(hop.next("BYE"), 200));
          assertThat(bye.join().status()).isEqualTo(200);
        }
      }
      try (ExternalNode inClear = new ExternalNode(provider)) {
        Refused.silently(
            "untrusted-peer",
            () -> inClear.send(inClear.socket.request("OPTIONS", "sip:10.44.0.1")));
      }
    }
  }

  @Test
  void aHopMayOpenATlsConnectionOfItsOwn() throws Exception {
    lab.change("routes=+=" + hop.uri() + ";transport=tls;probe=0", "routes-inbound=true");
    SipMessage text =
        hop.socket.request("MESSAGE", user.tel()).edit("Via", via -> via.replace("UDP", "TLS"));

    try (Socket socket =
        TrustedCas.context(Optional.of(Tls.CA))
            .getSocketFactory()
            .createSocket(OpenCore.CORE, 6062, address, 0)) {
      socket.setSoTimeout((int) Lab.PATIENCE.toMillis());
      socket.getOutputStream().write(text.bytes());

      assertThat(
              new BufferedReader(
                      new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8))
                  .readLine())
          .startsWith("SIP/2.0 200");
    }
    assertThat(user.phone().awaitMessage().callId()).isEqualTo(text.callId());
  }

  @Deployed
  @Test
  void theCommandsKeepCredentialsAndShowTheHops() {
    lab.change("routes=+=" + hop.uri() + ";credentials=typed");

    lab.sallyportReading("\ufeff" + PASSWORD + "\r\n", "credentials", "set", "typed", "account")
        .ok();

    assertThat(lab.sallyport("credentials", "list").ok())
        .containsPattern("typed +account")
        .doesNotContain(PASSWORD);
    assertThat(lab.sallyport("status").ok()).containsPattern("Next hop +" + hop.uri() + ", up");
    lab.sallyport("credentials", "remove", "typed").ok();
    assertThat(lab.sallyport("credentials", "remove", "typed").refusal())
        .contains("no such credentials");
  }

  private SipMessage challenge(String method, String more) {
    SipMessage request = hop.next(method);
    hop.send(
        hop.response(request, 401)
            .plus(
                "WWW-Authenticate",
                "Digest realm=\"acme\", nonce=\"n"
                    + request.cseq()
                    + "\", algorithm=SHA-512-256-sess")
            .plus(
                "WWW-Authenticate",
                "Digest realm=\"acme\", nonce=\"n"
                    + request.cseq()
                    + "\", algorithm=SHA-256, qop=\"auth,auth-int\""
                    + more));
    if (method.equals("INVITE")) {
      hop.next("ACK");
    }
    return request;
  }

  private String lastCall() {
    Why.LastCall last = lab.api().why(user.impi()).lastCall();
    assertThat(last).isNotNull();
    Verdict verdict = last.verdict();
    return verdict.sentence() + " " + verdict.cure();
  }
}
