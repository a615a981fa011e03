package org.sallyport.core.sa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.net.InetAddress;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.esp.Tunnel;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.IpsecOffer;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;

/** The SA table's part of TS 33.203 Annex M. */
class NatTableTest {
  private static final Impi ALICE = new Impi("alice@example.org");
  private static final Impi BOB = new Impi("bob@example.org");
  private static final InetAddress NAT = Addresses.parse("198.51.100.1");
  private static final SaEnd ALICES = end(1000, 1001, 7000, 7001);

  private final World world = new World(new Random(1));

  @ParameterizedTest
  @CsvSource({
    "2000, 2001, 7000, 8001, port 7000",
    "2000, 2001, 8000, 7001, port 7001",
    "2000, 2001, 7001, 8001, port 7001",
    "2000, 2001, 8000, 7000, port 7000",
    "2000, 1000, 8000, 8001, SPI 1000"
  })
  void neighboursShareNoPortAndNoSpi(long spiC, long spiS, int portC, int portS, String what)
      throws Refusal {
    world.challenge(tunnel(ALICE, NAT, ALICES));
    SaEnd bobs = end(spiC, spiS, portC, portS);

    Refusal refusal =
        catchThrowableOfType(Refusal.class, () -> world.challenge(tunnel(BOB, NAT, bobs)));

    assertThat(refusal.reason()).isEqualTo(AccessReason.NAT_CLASH);
    assertThat(refusal.text()).contains(what).doesNotContain("alice");
    world.challenge(tunnel(BOB, Addresses.parse("198.51.100.2"), bobs));
    world.challenge(tunnel(ALICE, NAT, end(3000, 3001, 9000, 7001)));
    assertThat(world.installed).hasSize(8);
  }

  @Test
  void theNatsPortIsStoredWithTheSetAndCannotBeDoneWithout() throws Refusal {
    SaSetEntry entry = world.challenge(tunnel(ALICE, NAT, ALICES));
    assertThat(catchThrowableOfType(Refusal.class, () -> world.table.learnNatPort(entry)).reason())
        .isEqualTo(AccessReason.NAT_PORT_UNKNOWN);

    world.natPort = Optional.of(new EncapsulationPort(40_001));
    world.table.learnNatPort(entry);
    world.registered(entry, world.identitySet("alice", World.HOUR), Transport.UDP);

    assertThat(world.stored.get(ContactKey.of(ALICE)).sets())
        .extracting(stored -> stored.set().tunnel())
        .containsExactly(new Tunnel(NAT, new EncapsulationPort(40_001)));
  }

  private Proposal tunnel(Impi impi, InetAddress address, SaEnd end) {
    Proposal plain = world.proposal(impi, address, end, null);
    return new Proposal(
        ContactKey.of(impi),
        plain.origin(),
        plain.securityClient(),
        new IpsecOffer(Transform.SHA1_AES, end, 0, Mode.UDP_TUNNEL),
        null);
  }

  private static SaEnd end(long spiC, long spiS, int portC, int portS) {
    return new SaEnd(new Spi(spiC), new Spi(spiS), new ClientPort(portC), new ServerPort(portS));
  }
}
