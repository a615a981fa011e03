package org.sallyport.sipapp.flow.peers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Dns;
import org.sallyport.sipapp.lab.Kamailio;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.User;

/**
 * Our P-CSCF before Kamailio's I- and S-CSCF, which only DNS names. The built-in HSS runs as well,
 * because they need one.
 */
@LabTest(KamailioHomeNetworkIT.SETTINGS)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class KamailioHomeNetworkIT {
  static final String SETTINGS =
      "roles=pcscf,hss home-network=sip:ims.mnc001.mcc001.3gppnetwork.org dns-servers=10.44.0.2"
          + " core-address=10.44.0.1 core-peers=10.44.0.2";

  private final Lab lab = Lab.get();
  private InetSocketAddress icscfPort;
  private InetSocketAddress scscfPort;
  private Dns dns;
  private Kamailio icscf;
  private Kamailio scscf;

  @BeforeAll
  void start() throws IOException {
    InetAddress first = lab.newAddress();
    InetAddress second = lab.newAddress();
    dns =
        new Dns(
            "--naptr-record=%1$s,100,10,s,SIP+D2T,,_sip._tcp.%1$s".formatted(Lab.DOMAIN),
            "--naptr-record=%1$s,100,10,s,SIP+D2U,,_sip._udp.%1$s".formatted(Lab.DOMAIN),
            Dns.service(Lab.DOMAIN, "icscf." + Lab.DOMAIN, 4060, 0),
            Dns.host("icscf." + Lab.DOMAIN, first),
            Dns.host("scscf." + Lab.DOMAIN, second),
            Dns.host("hss." + Lab.DOMAIN, OpenCore.CORE));
    icscf = new Kamailio("icscf", first, Map.of());
    scscf = new Kamailio("scscf", second, Map.of());
    icscfPort = new InetSocketAddress(first, 4060);
    scscfPort = new InetSocketAddress(second, 6060);
    awaitServing();
  }

  /** Kamailio refuses every request until its timer Tc has connected it to the HSS. */
  private void awaitServing() {
    icscf.awaitServing(icscfPort);
    scscf.awaitServing(scscfPort);
    Lab.eventually(() -> assertThat(lab.api().status().ready()).isTrue());
  }

  @AfterAll
  void stop() {
    scscf.close();
    icscf.close();
    dns.close();
  }

  @Test
  void phonesRegisterResynchroniseCallBothWaysTextAndDeregister() {
    User alice = User.registered(PhoneConfig::preconditions);
    MadeUpSim sim = lab.newSubscriber();
    Usim ahead = new Usim(new Milenage(sim.k(), sim.opc()), new Sqn(1 << 20));
    User bob =
        new User(
                sim,
                lab.phone(
                    new PhoneConfig(
                            sim.imsi(),
                            ahead,
                            lab.newAddress(),
                            new InetSocketAddress(Lab.SERVER_V4, 5060))
                        .automatic(false)))
            .register();
    assertThat(bob.phone().history())
        .anyMatch(trace -> trace.message().toString().contains("auts="));

    alice.call(bob).calleeHangsUp();
    bob.call(alice).callerHangsUp();
    assertThat(alice.reach(bob).uris("P-Asserted-Identity")).containsExactly(alice.sip());
    alice.register().reach(bob);
    Lab.eventually(
        () ->
            assertThat(lab.api().why(bob.impi()).lastCall().verdict().code())
                .isEqualTo("call-completed"));

    bob.phone().deregister().orThrow();
    bob.awaitSets();
  }

  @Test
  void thePhoneAndThePcscfHearOfTheEndByTheRegEvent() {
    // So that only the NOTIFY can end the SAs in time.
    lab.change("sa-grace=600");
    User user = User.registered(config -> config.expiry(Duration.ofSeconds(4)));

    user.subscribe();

    user.awaitSets();
    lab.undoChanges();
  }

  @Test
  void whyTellsWhatTheHomeNetworkAnswered() {
    User stranger = User.of(lab.unknownSubscriber(), lab.newAddress(), config -> config);

    stranger.phone().register();

    assertThat(stranger.assertVerdict("home-network-refused")).contains("403");
  }

  @Deployed
  @Test
  void afterARestartThePhonesKeepTheirSasAndTheScscfItsTrust() {
    User alice = User.registered();
    User bob = User.registered();
    User.Conversation call = alice.call(bob);

    lab.redeploy();
    awaitServing();

    call.calleeHangsUp();
    assertThat(alice.sets()).hasSize(1);
    alice.reach(bob);
  }
}
