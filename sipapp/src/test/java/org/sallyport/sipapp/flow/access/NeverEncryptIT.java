package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.Registering;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.User;

/** The policy of TS 33.203 7.2 note 5, with an order of the operator's. */
@LabTest("confidentiality=never algorithms=hmac-sha-1-96/null,hmac-sha2-256-128/null,null/aes-gcm")
class NeverEncryptIT {
  @Test
  void securityServerNamesNoEncryptionAndFollowsTheOperatorsOrder() {
    User user = User.fresh();
    Registering procedure = user.phone().beginRegistration();

    assertThat(procedure.response().values("Security-Server"))
        .hasSize(2)
        .noneMatch(entry -> entry.contains("ealg"));
    procedure.complete().orThrow();
    assertThat(user.current().set().transform()).isEqualTo(Transform.SHA1_NULL);
  }

  @Deployed
  @Test
  void wiresharkReadsTheCallInsideEspAndFindsNothingMalformed() {
    User alice = User.fresh();
    User bob = User.registered();
    try (Capture capture = Lab.get().capture().openingNullEsp()) {
      alice.register().subscribe();
      alice.call(bob).callerHangsUp();

      assertThat(capture.fields("esp && sip.Method", "sip.Method"))
          .contains("REGISTER", "SUBSCRIBE", "NOTIFY", "INVITE", "ACK", "BYE");
      assertThat(capture.packets("_ws.malformed")).isEmpty();
    }
  }
}
