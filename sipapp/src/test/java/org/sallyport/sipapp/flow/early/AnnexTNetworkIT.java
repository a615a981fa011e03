package org.sallyport.sipapp.flow.early;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.identity.Imsi;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;

/** A network with a three-digit MNC that answers a plain SIM as TS 33.203 Annex T says. */
@LabTest(
    "mechanisms=ipsec,giba giba-sim-answer=forbid domain=ims.mnc150.mcc310.3gppnetwork.org"
        + EarlyIms.SETTINGS)
class AnnexTNetworkIT {
  private final Lab lab = Lab.get();

  @Test
  void aPlainSimThatTriesAkaGets403() {
    assertThat(EarlyIms.registering(EarlyIms.withPlainSim())).isEqualTo("403 none");
  }

  @Test
  void theIdentitiesComeFromAnImsiWithAThreeDigitMnc() {
    MadeUpSim sim = lab.provision(MadeUpSim.of(new Imsi("310150009999999")));
    Bearer bearer = EarlyIms.bearer(sim, lab.newAddress());
    PhoneConfig config =
        PhoneConfig.withoutAka(
            sim.imsi(), bearer.address(), new InetSocketAddress(Lab.SERVER_V4, 5060));

    SipMessage ok = lab.phone(config.mncDigits(3)).register().orThrow().response().orElseThrow();

    assertThat(ok.uris("To"))
        .containsExactly("sip:310150009999999@ims.mnc150.mcc310.3gppnetwork.org");
    assertThat(ok.uris("P-Associated-URI"))
        .startsWith("sip:+15559999999@ims.mnc150.mcc310.3gppnetwork.org");
  }
}
