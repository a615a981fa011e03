package org.sallyport.sipapp.flow.peers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.sipapp.lab.Dns;
import org.sallyport.sipapp.lab.Kamailio;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.User;

/** Kamailio as the P-CSCF before our I- and S-CSCF. */
@LabTest(OpenCore.SETTINGS)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class KamailioPcscfIT {
  private static final InetSocketAddress PCSCF = new InetSocketAddress(OpenCore.PEER, 5060);

  private final Lab lab = Lab.get();
  private Dns dns;
  private Kamailio pcscf;

  @BeforeAll
  void start() throws IOException {
    String name = "pcscf." + Lab.DOMAIN;
    dns = new Dns(Dns.service(name, name, 5060, 0), Dns.host(name, OpenCore.PEER));
    pcscf = new Kamailio("pcscf", OpenCore.PEER, Map.of()).awaitServing(PCSCF);
  }

  @AfterAll
  void stop() {
    pcscf.close();
    dns.close();
  }

  @Test
  void aPhoneRegistersSubscribesCallsBothWaysAndDeregisters() {
    User theirs = behindKamailio(lab.newSubscriber()).register();
    User ours = User.registered();

    theirs.subscribe();
    theirs.call(ours).calleeHangsUp();
    ours.call(theirs).callerHangsUp();
    theirs.register();
    ours.reach(theirs);
    theirs.phone().deregister().orThrow();

    assertThat(theirs.isRegisteredInHss()).isFalse();
  }

  @Test
  void aPhoneMovesFromOnePcscfToTheOtherAndBack() {
    User ours = User.registered();
    User caller = User.registered();

    caller.reach(behindKamailio(ours.sim()).register());
    ours.awaitSets();
    caller.reach(User.of(ours.sim(), lab.newAddress(), config -> config).register());
  }

  @Test
  void anIndicatorThatAPhoneWritesItselfProvesNothing() {
    for (User victim : List.of(behindKamailio(lab.newSubscriber()).register(), User.registered())) {
      try (Peer forger = new Peer(lab.newAddress(), 0)) {
        forger.send(
            forger
                .request("REGISTER", "sip:" + Lab.DOMAIN)
                .with("To", "<" + victim.sip() + ">")
                .plus("Contact", "*")
                .plus("Expires", "0")
                .plus(
                    "Authorization",
                    "Digest username=\"%s\", nonce=\"\", response=\"\", integrity-protected=\"yes\""
                        .formatted(victim.impi())),
            PCSCF);

        assertThat(forger.next().status()).isEqualTo(401);
        assertThat(victim.isRegisteredInHss()).isTrue();
      }
    }
  }

  private User behindKamailio(MadeUpSim sim) {
    return new User(
        sim,
        lab.phone(
            sim.phone(lab.newAddress(), PCSCF)
                .access(AccessMechanism.AKA_UNPROTECTED)
                .automatic(false)));
  }
}
