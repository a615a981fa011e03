package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;

/** Against our imitation of a PCF. */
class N5BearerIT extends LabBearerFlows {
  @Override
  PacketCore start() {
    return new PacketCore.Imitation(PolicyInterface.N5);
  }

  @Test
  void withBothEachPhoneGetsTheOneThatKnowsItsAddress() {
    try (PacketCore epc = new PacketCore.Imitation(PolicyInterface.RX)) {
      PacketCore.awaitConnected(PolicyInterface.RX, true);
      User on5g = handset(lab.newAddress(), ALL);
      User on4g = User.fresh(PhoneConfig::preconditions);
      epc.attach(on4g, ALL);

      User.Conversation call = on4g.register().call(on5g);

      assertThat(List.of(epc.bearers(on4g), core.bearers(on5g)))
          .containsOnly(Set.of(MediaComponent.Type.AUDIO));
      call.callerHangsUp();
      awaitBearers(Set.of(), on5g);
      Lab.eventually(() -> assertThat(epc.bearers(on4g)).isEmpty());
    }
  }
}
