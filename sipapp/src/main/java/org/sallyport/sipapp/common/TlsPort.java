package org.sallyport.sipapp.common;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.sallyport.container.SipNode;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.tls.HandshakeResult;
import org.sallyport.sip.tls.TlsLimits;
import org.sallyport.sip.tls.TlsListener;
import org.sallyport.sip.tls.TlsServer;
import org.sallyport.sip.tls.TlsSession;
import org.sallyport.tls.CertificateProblem;
import org.sallyport.tls.Certificates;
import org.sallyport.tls.Elytron;

/**
 * The TLS connections that a CSCF accepts. Identities are tied to a connection, and its session id
 * is whatever its latest handshake gave, so a renegotiation replaces that by itself (TS 33.203
 * O.4.2).
 */
public final class TlsPort implements TlsListener, AutoCloseable {
  private static final Logger LOG = System.getLogger(TlsPort.class.getName());

  private final SettingsSource config;
  private final InstantSource clock;
  private final Journal journal;
  private volatile Optional<Certificates> certificates = Optional.empty();
  private volatile Optional<TlsServer> server = Optional.empty();

  public TlsPort(SettingsSource config, InstantSource clock, Journal journal) {
    this.config = config;
    this.clock = clock;
    this.journal = journal;
  }

  public void listen(SipNode node, List<InetSocketAddress> ports) throws IOException {
    try {
      certificates = Optional.of(new Certificates(config, Elytron::keyManager, clock, journal));
    } catch (CertificateProblem e) {
      throw new IOException(e.text(), e);
    }
    server =
        Optional.of(
            new TlsServer(
                certificates.get(),
                config,
                clock,
                this,
                TlsLimits.DEFAULT.perAddress(config.get(SettingKeys.CONNECTIONS_PER_ADDRESS))));
    for (InetSocketAddress port : ports) {
      node.listenTls(port, server.get());
    }
    String name = Certificates.name(config.get());
    Certificates.labCa(config.get())
        .ifPresent(
            ca ->
                LOG.log(
                    Level.INFO,
                    () ->
                        "TLS shows a lab certificate for "
                            + name
                            + ". Phones must trust the CA in "
                            + ca));
  }

  /** Empty unless the origin is a TLS connection that is still open. */
  public Optional<TlsSession> session(Flow origin) {
    return server.flatMap(running -> running.session(origin));
  }

  public int connections() {
    return server.map(TlsServer::connections).orElse(0);
  }

  /** The connection is needed for this long from now. Without that it is soon closed. */
  public void hold(Flow origin, Duration time) {
    session(origin).ifPresent(session -> session.hold(time));
  }

  /** Closes the connection once what is on its way has had this long to leave. */
  public void release(Flow origin, Duration grace) {
    session(origin).ifPresent(session -> session.release(grace));
  }

  @Override
  public void renewed(TlsSession session, HandshakeResult keys) {
    LOG.log(Level.DEBUG, () -> "New keys for " + session.flow());
  }

  /** The binding stays, so that the phone keeps its calls when it registers again. */
  @Override
  public void closed(TlsSession session) {
    LOG.log(Level.DEBUG, () -> "Closed " + session.flow());
  }

  @Override
  public void close() {
    certificates.ifPresent(Certificates::close);
  }
}
