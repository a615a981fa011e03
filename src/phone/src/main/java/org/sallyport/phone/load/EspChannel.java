package org.sallyport.phone.load;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaSet;
import org.sallyport.ipsec.esp.EspCodec;
import org.sallyport.ipsec.esp.EspKeys;
import org.sallyport.phone.io.Flow;

/** UDP inside ESP, sealed and opened here: out from port_uc, and in at port_us (TS 33.203 7.1). */
final class EspChannel implements PhoneChannel {
  private final RawSocketTransport rawSockets;
  private final EspCodec codec;
  private final SaSet set;
  private final Flow flow;
  private final EspKeys sending;
  private final EspKeys receiving;
  private long sequence;

  EspChannel(RawSocketTransport rawSockets, EspCodec codec, SaSet set, Flow flow) {
    this.rawSockets = rawSockets;
    this.codec = codec;
    this.set = set;
    this.flow = flow;
    List<Sa> sas = set.sas();
    sending = EspKeys.of(sas.get(0));
    receiving = EspKeys.of(sas.get(1));
  }

  @Override
  public Flow flow() {
    return flow;
  }

  @Override
  public SaSet set() {
    return set;
  }

  @Override
  public void send(byte[] message) throws IOException {
    ByteBuffer datagram =
        ByteBuffer.wrap(RawSocketTransport.datagram(flow.local(), flow.remote(), message));
    // These phones offer neither GCM nor GMAC, so no nonce is used.
    rawSockets.sendEsp(
        set.ueAddress(),
        codec.seal(
            sending,
            set.pcscf().spiS(),
            ++sequence,
            0,
            new EspCodec.Payload(RawSocketTransport.UDP, datagram)));
  }

  @Override
  public @Nullable UnparsedMessage open(byte[] esp) {
    if (ByteBuffer.wrap(esp).getInt() != set.ue().spiS().bits()) {
      return null;
    }
    return codec
        .open(receiving, esp)
        .filter(payload -> payload.protocol() == RawSocketTransport.UDP)
        .map(EspCodec.Payload::octets)
        .filter(udp -> udp.remaining() > RawSocketTransport.UDP_HEADER)
        .filter(udp -> udp.getChar(0) == set.pcscf().portC().number())
        .filter(udp -> udp.getChar(2) == set.ue().portS().number())
        .map(
            udp ->
                new UnparsedMessage(
                    udp.array(),
                    udp.arrayOffset() + RawSocketTransport.UDP_HEADER,
                    udp.remaining() - RawSocketTransport.UDP_HEADER))
        .orElse(null);
  }
}
