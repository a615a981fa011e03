package org.sallyport.state.sa;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Tunnel;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.state.store.Sealer;

/** One SA set: four SAs, or two in the Release 5 form. CK and IK are sealed. */
@Embeddable
public class SaSetRow {
  @Column(name = "ue_address")
  private String ueAddress;

  @Column(name = "port_uc")
  private int portUc;

  @Column(name = "port_us")
  private int portUs;

  @Column(name = "spi_uc")
  private long spiUc;

  @Column(name = "spi_us")
  private long spiUs;

  @Column(name = "pcscf_address")
  private String pcscfAddress;

  @Column(name = "port_pc")
  private int portPc;

  @Column(name = "port_ps")
  private int portPs;

  @Column(name = "spi_pc")
  private long spiPc;

  @Column(name = "spi_ps")
  private long spiPs;

  private String transform;

  @Column(name = "ipsec_mode")
  @Enumerated(EnumType.STRING)
  private Mode mode;

  @Column(name = "port_uenc")
  private @Nullable Integer portUenc;

  @Column(name = "sealed_keys")
  private byte[] sealedKeys;

  @Enumerated(EnumType.STRING)
  private SaSetState state;

  @Column(name = "expires_ms")
  private long expiresMs;

  protected SaSetRow() {}

  SaSetRow(Impi impi, StoredSet stored, Sealer sealer) {
    SaSet set = stored.set();
    ueAddress = Addresses.text(set.ueAddress());
    portUc = set.ue().portC().number();
    portUs = set.ue().portS().number();
    spiUc = set.ue().spiC().value();
    spiUs = set.ue().spiS().value();
    pcscfAddress = Addresses.text(set.pcscfAddress());
    portPc = set.pcscf().portC().number();
    portPs = set.pcscf().portS().number();
    spiPc = set.pcscf().spiC().value();
    spiPs = set.pcscf().spiS().value();
    transform = set.transform().toString();
    mode = set.mode();
    portUenc = set.natPort().map(EncapsulationPort::number).orElse(null);
    byte[] keys =
        ByteBuffer.allocate(32).put(set.keys().ck().bytes()).put(set.keys().ik().bytes()).array();
    sealedKeys = sealer.seal(keys, name(impi, spiPs));
    state = stored.state();
    expiresMs = stored.expires().toEpochMilli();
  }

  StoredSet read(Impi impi, Sealer sealer) {
    byte[] keys = sealer.open(sealedKeys, name(impi, spiPs));
    SaSet set =
        new SaSet(
            Addresses.parse(ueAddress),
            new SaEnd(
                new Spi(spiUc), new Spi(spiUs), new ClientPort(portUc), new ServerPort(portUs)),
            Addresses.parse(pcscfAddress),
            new SaEnd(
                new Spi(spiPc), new Spi(spiPs), new ClientPort(portPc), new ServerPort(portPs)),
            Transform.parse(transform),
            new SessionKeys(
                new Ck(Arrays.copyOf(keys, 16)), new Ik(Arrays.copyOfRange(keys, 16, 32))));
    if (mode == Mode.UDP_TUNNEL) {
      set =
          set.in(
              new Tunnel(
                  set.ueAddress(), portUenc == null ? null : new EncapsulationPort(portUenc)));
    }
    return new StoredSet(set, state, Instant.ofEpochMilli(expiresMs));
  }

  private static String name(Impi impi, long spi) {
    return "sa_set/" + impi + "/" + spi;
  }
}
