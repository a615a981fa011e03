package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Numbers as people dial them, in a country with the code 1 and Europe's prefixes. */
@LabTest(PacketCore.SETTINGS)
class DialPlanIT {
  private final Lab lab = Lab.get();
  private final User alice = User.registered();
  private final ExternalNode trunk = new ExternalNode(lab.newAddress());

  @BeforeEach
  void setPlan() {
    lab.change("country-code=1", "routes=+=" + trunk.uri());
  }

  @AfterEach
  void undoChanges() {
    lab.undoChanges();
    trunk.close();
  }

  @Test
  void everyFormOfASubscribersNumberRingsItsPhone() {
    User bob = User.registered();
    String global = bob.sim().msisdn().digits();
    String national = global.substring(1);
    String own = alice.sim().msisdn().digits();
    for (String uri :
        List.of(
            "tel:0" + national + ";phone-context=" + Lab.DOMAIN,
            "tel:00" + global + ";phone-context=" + Lab.DOMAIN,
            "tel:" + national + ";phone-context=+1",
            "tel:" + national,
            "sip:0" + national + ";phone-context=" + Lab.DOMAIN + "@" + Lab.DOMAIN + ";user=phone",
            "sip:" + global + ";phone-context=" + own + "@" + own + ";user=phone")) {
      OutgoingCall call = alice.phone().call(uri);
      bob.phone().awaitCall().reject(486);

      org.sallyport.api.Call record = CallChecks.ended(alice, call).call();
      assertThat(List.of(record.dialled(), record.destination(), record.nextHop()))
          .containsExactly(uri, bob.tel(), "");
    }
  }

  @Test
  void aShortExtensionIsTriedAsDialled() {
    MadeUpSim sim = lab.unknownSubscriber();
    lab.load(MadeUpSim.file(List.of(sim)).replace(sim.msisdn().digits(), "4412"));
    User extension = User.of(sim, lab.newAddress(), config -> config).register();

    alice.phone().call("tel:4412;phone-context=" + Lab.DOMAIN);

    extension.phone().awaitCall().reject(486);
  }

  @Test
  void aRouteGetsTheGlobalNumberOrTheStarCode() {
    Map.of(
            "tel:02125550100;phone-context=" + Lab.DOMAIN,
            "tel:+12125550100",
            "tel:2125550100",
            "tel:+12125550100",
            "sip:0033123456@" + Lab.DOMAIN,
            "sip:+33123456@" + Lab.DOMAIN + ";user=phone",
            "tel:4413;phone-context=+49",
            "tel:+494413",
            "tel:11833",
            "tel:11833",
            "tel:*100%23;phone-context=" + Lab.DOMAIN,
            "tel:*100%23;phone-context=" + Lab.DOMAIN,
            "sip:*98@" + Lab.DOMAIN,
            "sip:*98@" + Lab.DOMAIN)
        .forEach(
            (dialled, sent) -> {
              OutgoingCall call = alice.phone().call(dialled);
              assertThat(trunk.answer("INVITE", 404).requestUri()).isEqualTo(sent);
              trunk.next("ACK");
              assertThat(CallChecks.assertVerdict(alice, call, "call-refused"))
                  .contains(
                      "dialled " + dialled,
                      sent,
                      "went to " + trunk.uri(),
                      "The next hop answered 404");
            });
  }

  @Test
  void aStarCodeTakesTheRouteOfItsFirstKeys() {
    try (ExternalNode voicemail = new ExternalNode(lab.newAddress())) {
      lab.change("routes=+=" + trunk.uri() + ",*9=" + voicemail.uri());

      alice.phone().call("sip:*98@" + Lab.DOMAIN);

      assertThat(voicemail.answer("INVITE", 486).requestUri()).startsWith("sip:*98@");
    }
  }

  @Test
  void aNumberInAnotherContextTakesNoRouteOfItsDigits() {
    lab.change("routes=+44=" + trunk.uri());
    for (String plan : List.of("country-code=1", "country-code=")) {
      lab.change(plan);
      Refused.with(
          alice.phone().message("tel:4413;phone-context=+1555", "?"), 404, "unknown-callee");
    }
  }

  @Test
  void anInboundNumberIsMadeGlobalToo() {
    lab.change("routes-inbound=true");
    String uri = "sip:0" + alice.sim().msisdn().digits().substring(1) + "@10.44.0.1";

    trunk.send(
        trunk.socket.stamped(
            trunk.socket.request("INVITE", uri).plus("Contact", "<" + trunk.uri() + ">")));

    IncomingCall call = alice.phone().awaitCall();
    call.reject(486);
    assertThat(CallChecks.ended(alice, call).call().destination()).isEqualTo(alice.tel());
  }
}
