package org.sallyport.sipapp.flow.registration;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.User;

/** The AMF in the built-in HSS's challenges (TS 33.401 6.1.2). SippIT needs the default. */
@LabTest("clear-separation-bit=true")
class SeparationBitIT {
  private final Lab lab = Lab.get();

  @ParameterizedTest
  @CsvSource({"8000,0000", "b9b9,39b9", "725c,725c"})
  void onlyTheFirstBitIsCleared(String stored, String sent) throws Exception {
    MadeUpSim sim = lab.unknownSubscriber();
    lab.load(
        "imsi,ki,opc,amf",
        String.join(",", sim.imsi().digits(), sim.k().hex(), sim.opc().hex(), stored));

    User user = User.of(sim, lab.newAddress(), config -> config).register();

    String challenge =
        user.received(it -> it.status() == 401).message().header("WWW-Authenticate").orElseThrow();
    byte[] randAndAutn =
        Base64.getDecoder().decode(DigestParameters.parse(challenge).require("nonce"));
    assertThat(HexFormat.of().formatHex(randAndAutn, 22, 24)).isEqualTo(sent);
  }
}
