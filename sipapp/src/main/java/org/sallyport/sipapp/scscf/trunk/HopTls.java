package org.sallyport.sipapp.scscf.trunk;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLSocketFactory;
import org.sallyport.container.SipNode;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.Route;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.tls.TlsClient;
import org.sallyport.sipapp.common.NamedPeers;
import org.sallyport.sipapp.common.TlsPort;
import org.sallyport.tls.CertificateProblem;
import org.sallyport.tls.TrustedCas;

/** The S-CSCF's TLS with next hops: the connections that it opens, and the port for theirs. */
public final class HopTls implements AutoCloseable {
  /** A hop's connection stays open for this long after its last request. */
  private static final Duration IDLE_LIMIT = Duration.ofHours(1);

  private final SettingsSource config;
  private final NamedPeers peers;
  private final TlsClient client;
  private final TlsPort port;

  public HopTls(SettingsSource config, InstantSource clock, Journal journal, NamedPeers peers) {
    this.config = config;
    this.peers = peers;
    client = new TlsClient(this::hostAt, this::sockets);
    port = new TlsPort(config, clock, journal);
  }

  TlsClient client() {
    return client;
  }

  public void listen(SipNode node) throws IOException {
    node.connectTlsBy(client);
    Optional<Integer> number = config.get(PeerKeys.SCSCF_TLS_PORT);
    if (number.isPresent()) {
      port.listen(node, List.of(new InetSocketAddress(peers.coreAddress(), number.get())));
    }
  }

  public void hold(Flow arrival) {
    port.hold(arrival, IDLE_LIMIT);
  }

  private Optional<String> hostAt(InetAddress address) {
    return peers.routesAt(address).stream()
        .filter(Route::isOverTls)
        .map(route -> route.hop().host())
        .findFirst();
  }

  /** The file is read for each connection, so a new one needs no restart. */
  private SSLSocketFactory sockets() throws IOException {
    try {
      return TrustedCas.context(config.get(PeerKeys.ROUTES_CA)).getSocketFactory();
    } catch (CertificateProblem e) {
      throw new IOException(
          "the setting routes-ca is unusable. " + e.text().replaceFirst("\\.$", ""));
    }
  }

  @Override
  public void close() {
    port.close();
  }
}
