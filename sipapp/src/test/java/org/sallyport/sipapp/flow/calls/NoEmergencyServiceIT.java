package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Emergency requests with no E-CSCF set. */
@LabTest
class NoEmergencyServiceIT {
  @Test
  void aCallerIsSentToAnotherNetworkWhetherRegisteredOrNot() {
    for (OutgoingCall call :
        List.of(
            User.fresh().phone().call("urn:service:sos.police"),
            User.registered().phone().call("tel:112"))) {
      SipMessage answer = call.awaitFinalResponse();

      Refused.with(answer, 380, "emergency-not-served");
      assertThat(answer.header("Content-Type")).contains("application/3gpp-ims+xml");
      assertThat(answer.body()).contains("<type>emergency</type>");
    }
  }

  @Test
  void anEmergencyRegistrationDoesNotDisplaceTheOrdinaryOne() {
    User user = User.registered();
    User emergency = User.of(user.sim(), Lab.get().newAddress(), config -> config);
    RegisterPlan plan =
        new RegisterPlan().editing(sm1 -> sm1.edit("Contact", it -> it.replaceFirst(">", ";sos>")));

    Outcome refused = emergency.phone().register(plan);

    Refused.with(refused, 403, "emergency-registration");
    assertThat(refused.response().orElseThrow().body()).contains("<type>emergency</type>");

    user.reach(user);
  }
}
