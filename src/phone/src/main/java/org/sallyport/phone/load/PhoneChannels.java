package org.sallyport.phone.load;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Transport;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.esp.EspCodec;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.io.Sockets;
import org.sallyport.phone.tls.TlsChannel;
import org.sallyport.phone.tls.TlsOptions;

/** Opens the channels of one {@link Crowd}. On the loop only. */
final class PhoneChannels {
  private static final Logger LOG = System.getLogger(PhoneChannels.class.getName());

  private final InetSocketAddress pcscf;
  private final RawSocketTransport rawSockets;
  private final Sockets sockets;
  private final @Nullable Ipsec underTcp;
  private final @Nullable TlsOptions tls;
  private final EspCodec codec = new EspCodec(new SecureRandom());

  PhoneChannels(
      InetSocketAddress pcscf,
      RawSocketTransport rawSockets,
      Sockets sockets,
      @Nullable Ipsec underTcp,
      @Nullable TlsOptions tls) {
    this.pcscf = pcscf;
    this.rawSockets = rawSockets;
    this.sockets = sockets;
    this.underTcp = underTcp;
    this.tls = tls;
  }

  /** For the first REGISTER. */
  PhoneChannel first(InetAddress phone) throws IOException {
    TlsOptions options = tls;
    if (options == null) {
      return clear(phone);
    }
    TlsChannel channel =
        sockets.connect(
            phone,
            new InetSocketAddress(pcscf.getAddress(), options.port()),
            flow -> new TlsChannel(sockets, flow, options, () -> true, null));
    return new StreamChannel(channel.flow(), null);
  }

  PhoneChannel clear(InetAddress phone) {
    return new ClearChannel(
        new Flow(Transport.UDP, new InetSocketAddress(phone, rawSockets.port()), pcscf));
  }

  PhoneChannel under(SaSet set) throws IOException, IpsecException {
    Flow flow =
        new Flow(
            underTcp == null ? Transport.UDP : Transport.TCP,
            new InetSocketAddress(set.ueAddress(), set.ue().portC().number()),
            new InetSocketAddress(set.pcscfAddress(), set.pcscf().portS().number()));
    if (underTcp == null) {
      return new EspChannel(rawSockets, codec, set, flow);
    }
    underTcp.guard(set.ueAddress(), set.ue().portC());
    underTcp.guard(set.ueAddress(), set.ue().portS());
    underTcp.install(set);
    sockets.connect(flow);
    return new StreamChannel(flow, set);
  }

  private final class ClearChannel implements PhoneChannel {
    private final Flow flow;

    ClearChannel(Flow flow) {
      this.flow = flow;
    }

    @Override
    public Flow flow() {
      return flow;
    }

    @Override
    public void send(byte[] message) throws IOException {
      rawSockets.sendUdp(
          flow.local().getAddress(), RawSocketTransport.datagram(flow.local(), pcscf, message));
    }
  }

  private final class StreamChannel implements PhoneChannel {
    private final Flow flow;
    private final @Nullable SaSet set;

    StreamChannel(Flow flow, @Nullable SaSet set) {
      this.flow = flow;
      this.set = set;
    }

    @Override
    public Flow flow() {
      return flow;
    }

    @Override
    public @Nullable SaSet set() {
      return set;
    }

    @Override
    public void send(byte[] message) throws IOException {
      if (!isOpen()) {
        throw new IOException("the connection has closed");
      }
      sockets.send(flow, message);
    }

    @Override
    public boolean isOpen() {
      return sockets.isConnected(flow);
    }

    /** The ports stay guarded until the crowd closes: releasing one takes milliseconds. */
    @Override
    public void close() {
      sockets.disconnect(flow, "the phone closed the connection");
      try {
        if (set != null && underTcp != null) {
          underTcp.remove(set);
        }
      } catch (IpsecException e) {
        LOG.log(Level.WARNING, "Cannot remove an SA set", e);
      }
    }
  }
}
