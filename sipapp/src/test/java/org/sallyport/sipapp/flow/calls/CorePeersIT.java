package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Emergency calls to an E-CSCF, and requests from other nodes. */
@LabTest(OpenCore.SETTINGS)
class CorePeersIT {
  private static final InetSocketAddress ICSCF = new InetSocketAddress(OpenCore.CORE, 4060);

  private final Peer ecscf = new Peer(OpenCore.PEER, OpenCore.E_CSCF_PORT);

  @AfterEach
  void close() {
    ecscf.close();
  }

  @Test
  void anUnregisteredEmergencyCallRunsOnUnprotectedPorts() {
    User caller = User.fresh();
    caller.wire().edit(it -> it.plus("P-Asserted-Identity", "<tel:+1>"));
    OutgoingCall call = caller.phone().call("urn:service:sos");

    SipMessage invite = answer(call);

    assertThat(invite.requestUri()).isEqualTo("urn:service:sos");
    assertThat(invite.header("P-Asserted-Identity")).isEmpty();
    ecscf.reply(
        ecscf
            .request("BYE", invite.uris("Contact").get(0))
            .plus("Route", invite.lines("Record-Route"))
            .with("From", invite.header("To").orElseThrow() + ";tag=psap")
            .with("To", invite.header("From").orElseThrow())
            .with("Call-ID", invite.callId()));
    assertThat(ecscf.next().isResponse(200, "BYE")).isTrue();
    call.awaitEnd();
  }

  @Test
  void aRegisteredCallersNumberBecomesTheUrnAndItsIdentityIsAsserted() {
    User caller = User.registered();

    SipMessage invite =
        answer(
            caller
                .phone()
                .call("sip:911;phone-context=" + Lab.DOMAIN + "@" + Lab.DOMAIN + ";user=phone"));

    assertThat(invite.requestUri()).isEqualTo("urn:service:sos");
    assertThat(invite.uris("P-Asserted-Identity")).containsExactly(caller.sip(), caller.tel());
  }

  @Test
  void anEmergencyDialogLeadsNowhereElse() {
    User other = User.registered();
    User caller = User.fresh();
    OutgoingCall call = caller.phone().call("urn:service:sos");
    answer(call);
    Flow clear = caller.wire().clear(Transport.UDP);
    SipMessage next = call.nextRequest("MESSAGE");
    String othersPath =
        other.received(it -> it.status() == 200).message().header("Path").orElseThrow();
    SipMessage bent =
        next.without("Route").plus("Route", List.of(next.values("Route").get(0), othersPath));

    Refused.silently(
        "unprotected-message", () -> caller.wire().send(caller.wire().stamped(bent, clear), clear));

    other.reach(other);
  }

  @Test
  void aNamedPeerReachesAPhoneThroughTheIcscfAndAStrangerDoesNot() {
    User callee = User.registered();
    try (Peer stranger = new Peer(Lab.get().newAddress(), 0)) {
      Refused.silently(
          "untrusted-peer", () -> stranger.send(stranger.request("MESSAGE", callee.tel()), ICSCF));
    }

    ecscf.send(ecscf.request("MESSAGE", callee.tel()).withBody("text/plain", "from a peer"), ICSCF);

    assertThat(callee.phone().awaitMessage().body()).isEqualTo("from a peer");
    assertThat(ecscf.next().status()).isEqualTo(200);
  }

  /** Plays the E-CSCF up to the ACK, and returns the INVITE. */
  private SipMessage answer(OutgoingCall call) {
    SipMessage invite = ecscf.next();
    ecscf.reply(
        invite
            .response(200)
            .withToTag("psap")
            .plus("Record-Route", invite.lines("Record-Route"))
            .plus("Contact", "<sip:psap@" + ecscf.hostPort() + ">"));
    call.awaitAnswer();
    assertThat(ecscf.next().isRequest("ACK")).isTrue();
    return invite;
  }
}
