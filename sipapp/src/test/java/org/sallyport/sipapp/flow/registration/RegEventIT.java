package org.sallyport.sipapp.flow.registration;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.RegInfo;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The reg event package (RFC 3680), and what the network does through it. */
@LabTest
class RegEventIT {
  private final Lab lab = Lab.get();

  @Test
  void aPhoneSubscribesRefreshesAndUnsubscribes() {
    User user = User.registered();

    RegInfo first = user.subscribe();
    assertThat(first.version()).isZero();
    assertThat(first.identities())
        .extracting(RegInfo.Identity::aor)
        .containsExactly(user.sip(), user.tel());
    assertThat(first.identities().get(0).contacts())
        .singleElement()
        .matches(
            contact ->
                contact.uri().endsWith(":" + user.current().set().ue().portS())
                    && !contact.terminated());

    assertThat(user.subscribe().version()).isEqualTo(1);
    assertThat(user.phone().unsubscribe().status()).isEqualTo(200);
    user.phone().awaitNotification();
    assertThat(
            user.received(message -> message.isRequest("NOTIFY"))
                .message()
                .header("Subscription-State"))
        .contains("terminated;reason=timeout");
  }

  @Test
  void nobodyElseMaySubscribe() {
    User watched = User.registered();
    User other = User.registered();
    Flow flow = other.wire().current(Transport.UDP);
    String path =
        watched
            .received(message -> message.isResponse(200, "REGISTER"))
            .message()
            .header("Path")
            .orElseThrow();

    SipMessage subscribe =
        other
            .wire()
            .newRequest("SUBSCRIBE", watched.sip(), flow)
            .plus("Event", "reg")
            .plus("P-Asserted-Identity", path);

    Refused.with(other.wire().request(subscribe, flow), 403, "subscription-forbidden");
  }

  @Deployed
  @Test
  void theOperatorRemovesOnePhoneAndNoOther() {
    User removed = User.registered();
    User other = User.registered();
    removed.subscribe();

    lab.sallyport("deregister", removed.sim().msisdn().toString()).ok();

    assertThat(removed.phone().awaitNotification().identities())
        .isNotEmpty()
        .allMatch(
            identity ->
                identity.terminated() && identity.contacts().get(0).event().equals("rejected"));
    removed.awaitSets();
    assertThat(removed.isRegisteredInHss()).isFalse();
    other.awaitSets("current");
    other.reach(removed.register());
  }

  @Test
  void thePcscfLearnsOfADeregistrationThatThePhoneDoesNotHearOf() {
    User user = User.registered();
    user.reach(user);

    lab.api().deregister(user.impi());

    user.awaitSets();
  }

  @Test
  void removingASubscriberEndsItsRegistrationByRtr() {
    User user = User.registered();
    user.subscribe();

    lab.api().removeSubscriber(user.impi());

    assertThat(user.phone().awaitNotification().identities())
        .allMatch(RegInfo.Identity::terminated);
    Lab.eventually(() -> assertThat(lab.saSets(user.phone())).isEmpty());
  }

  @Deployed
  @Test
  void theNetworkReauthenticatesAPhoneInMidCall() {
    User alice = User.registered(config -> config.automatic(true));
    User bob = User.registered();
    alice.subscribe();
    User.Conversation call = alice.call(bob);

    lab.sallyport("reauthenticate", alice.sim().imsi().digits()).ok();

    assertThat(alice.phone().awaitNotification().identities().get(0).contacts().get(0).event())
        .isEqualTo("shortened");
    alice.phone().awaitAutomaticRegistration().orThrow();
    assertThat(alice.current().number()).isEqualTo(2);
    assertThat(call.incoming().update().status()).isEqualTo(200);
    call.callerHangsUp();
    // The SUBSCRIBE may still be retransmitted on the old set (TS 33.203 7.4.1a).
    alice.awaitSets("retired", "current");
  }

  @Deployed
  @Test
  void the200ToADeregistrationGoesInEspThoughTheNotifyIsAhead() {
    User user = User.registered();
    user.subscribe();
    Runnable release = user.wire().keep(user.current());
    try (Capture capture = lab.capture()) {
      user.phone().deregister().orThrow();
      release.run();

      assertThat(user.setOf(message -> message.isResponse(200, "REGISTER"))).isEqualTo(1);
      user.awaitSets();
      assertThat(
              capture.packets(
                  "ip.addr == " + Addresses.text(user.phone().address()) + " && ip.proto != 50"))
          .isEmpty();
    }
  }

  @Test
  void aPhoneCannotForgeTheNotifyThatEndsAnother() {
    User victim = User.registered();
    User other = User.registered();
    String path =
        victim
            .received(message -> message.isResponse(200, "REGISTER"))
            .message()
            .uris("Path")
            .get(0);
    SipMessage bye = other.call(victim).outgoing().nextRequest("NOTIFY");
    SipMessage forged =
        bye.withStartLine("NOTIFY " + path + " SIP/2.0")
            .plus("Event", "reg")
            .plus("Subscription-State", "terminated")
            .withBody(
                "application/reginfo+xml",
                "<reginfo><registration aor='%s' state='terminated'/><registration aor='%s' state='terminated'/></reginfo>"
                    .formatted(victim.sip(), victim.tel()));

    Refused.with(
        other.wire().request(forged, other.wire().current(Transport.UDP)),
        403,
        "reg-event-forbidden");

    other.reach(victim);
  }
}
