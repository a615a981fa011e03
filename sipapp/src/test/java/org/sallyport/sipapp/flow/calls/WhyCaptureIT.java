package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sallyport.api.Json;
import org.sallyport.api.Why;
import org.sallyport.core.policy.MediaComponent.Type;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.secagree.Transform;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.User;

/** {@code why --capture} on the server's own packets says what the server itself says. */
@Deployed
@LabTest(PacketCore.SETTINGS)
class WhyCaptureIT {
  private final Lab lab = Lab.get();

  @Test
  void realEspCxAndRxGiveTheVerdictsOfWhy() throws IOException {
    User alice = User.fresh();
    User bob = User.fresh();
    User confused = User.fresh(config -> config.transforms(Transform.SHA1_NULL));
    String printed;
    try (PacketCore core = new PacketCore.Imitation(PolicyInterface.RX);
        Capture capture = lab.captureCore()) {
      PacketCore.awaitConnected(PolicyInterface.RX, true);
      core.attach(alice, Set.of());
      core.attach(bob, Set.of(Type.AUDIO));
      alice.register().call(bob.register()).callerHangsUp();
      confused.phone().beginRegistration().prepareAnswer();
      confused.sendEspUnder(Transform.SHA2_NULL);
      Lab.eventually(() -> confused.assertVerdict("esp-integrity-failed"));
      printed = lab.sallyport("why", "--json", "--capture", capture.file().toString()).ok();
    }
    Map<String, Why> phones = new HashMap<>();
    for (JsonNode phone : Json.read(printed, JsonNode.class).get("phones")) {
      phones.put(phone.get("who").asText(), Json.read(phone.toString(), Why.class));
    }

    Why live = lab.api().why(alice.impi());
    Why captured = phones.get(alice.impi());
    assertThat(captured.verdict()).isEqualTo(live.verdict());
    assertThat(captured.lastCall().verdict().code())
        .isEqualTo(live.lastCall().verdict().code())
        .isEqualTo("no-media-bearer");
    assertThat(captured.events())
        .extracting(Why.Event::text)
        .containsSubsequence("REGISTER", "MAA", "200 (REGISTER)", "INVITE", "AAA", "BYE");
    assertThat(phones.get(confused.impi()).verdict().code()).isEqualTo("esp-integrity-failed");
  }
}
