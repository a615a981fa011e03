package org.sallyport.ear.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Op;
import org.sallyport.phone.IncomingCall;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Sipp;
import org.sallyport.sipapp.lab.User;

/** sipp, whose AKA and SIP share no code with ours, as a phone without IPsec. */
@LabTest(OpenCore.SETTINGS)
class SippIT {
  private final Lab lab = Lab.get();

  @Test
  void sippRegistersWithAkaAndCallsAnIpsecPhone() {
    // sipp takes keys as text, and OP only.
    MadeUpSim blank = lab.unknownSubscriber();
    K k = new K("sixteen-octets-K".getBytes(StandardCharsets.US_ASCII));
    Op op = new Op("sixteen-octetsOP".getBytes(StandardCharsets.US_ASCII));
    MadeUpSim sim =
        lab.provision(new MadeUpSim(blank.imsi(), blank.msisdn(), k, Milenage.opc(k, op)));
    Sipp sipp = new Sipp(lab.newAddress(), sim);
    User callee = User.registered();
    callee.phone().onCall(IncomingCall::sendAnswer);

    // sipp cuts RES at a zero octet, which one challenge in 32 has.
    assertThat(Stream.generate(() -> sipp.run("register-aka", "")).limit(6))
        .anyMatch(result -> result.status() == 0);
    sipp.run("call", callee.tel()).ok();

    assertThat(callee.received(it -> it.isRequest("INVITE")).message().uris("P-Asserted-Identity"))
        .contains(sim.msisdn().telImpu().uri());
    assertThat(callee.received(it -> it.isRequest("BYE")).sa()).isPresent();
  }
}
