package org.sallyport.management.web;

import io.undertow.Handlers;
import io.undertow.Undertow;
import io.undertow.UndertowOptions;
import io.undertow.connector.ByteBufferPool;
import io.undertow.server.DefaultByteBufferPool;
import io.undertow.server.HttpHandler;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.WebKeys;
import org.sallyport.state.Configuration;
import org.sallyport.state.JournalBean;
import org.sallyport.tls.CertificateProblem;
import org.sallyport.tls.CertificateUse;
import org.sallyport.tls.Certificates;
import org.sallyport.tls.CurrentKeyManager;
import org.sallyport.tls.Elytron;
import org.xnio.Options;
import org.xnio.Sequence;

/**
 * Serves the page and the API over HTTPS on the addresses of the setting web-listen. It has threads
 * of its own, so that no other machine can use up those that the commands need.
 */
@Startup
@Singleton
@DependsOn({"Configuration", "JournalBean"})
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class HttpsListener {
  private static final Logger LOG = System.getLogger(HttpsListener.class.getName());
  private static final int MAX_CONNECTIONS = 512;
  private static final int WORKERS = 16;
  private static final int BUFFER_OCTETS = 17 * 1024;
  private static final int MAX_HEADER_OCTETS = 32 * 1024;

  /** As in 20-server.cli: the API explains its own, lower limit. */
  private static final long MAX_BODY_OCTETS = 1L << 30;

  private static final int REQUEST_MILLIS = 20_000;

  /** A large import is silent for minutes. */
  private static final int SILENCE_MILLIS = 600_000;

  private static final int STOP_MILLIS = 10_000;
  private static final Pattern STRONG_SUITE =
      Pattern.compile("TLS_(ECDHE_\\w+_WITH_)?(AES_\\d+_GCM|CHACHA20)_\\w+");

  @EJB private Configuration configuration;
  @EJB private JournalBean journals;

  private @Nullable Certificates certificates;
  private @Nullable ByteBufferPool buffers;
  private @Nullable Undertow server;

  @PostConstruct
  void start() {
    Settings settings = configuration.settings();
    List<InetSocketAddress> sockets = WebKeys.sockets(settings);
    if (sockets.isEmpty()) {
      return;
    }
    try {
      certificates =
          new Certificates(
              CertificateUse.WEB,
              configuration.source(),
              Elytron::keyManager,
              InstantSource.system(),
              journals.journal());
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(new KeyManager[] {new CurrentKeyManager(certificates)}, null, null);
      buffers = new DefaultByteBufferPool(false, BUFFER_OCTETS, MAX_CONNECTIONS, 0);
      server = listen(sockets, tls, buffers);
    } catch (CertificateProblem | GeneralSecurityException | IOException e) {
      stop();
      throw new IllegalStateException(e.getMessage(), e);
    }
    sockets.forEach(
        socket ->
            LOG.log(
                Level.INFO,
                () -> "The web page is at https://" + Addresses.hostPort(socket) + "/"));
  }

  @PreDestroy
  void stop() {
    Optional.ofNullable(server).ifPresent(Undertow::stop);
    Optional.ofNullable(buffers).ifPresent(ByteBufferPool::close);
    Optional.ofNullable(certificates).ifPresent(Certificates::close);
  }

  private static Undertow listen(
      List<InetSocketAddress> sockets, SSLContext tls, ByteBufferPool buffers) throws IOException {
    // The target is relative, as in 45-web.cli, so that it holds behind a proxy too.
    HttpHandler toPage = Handlers.redirect("sallyport/");
    List<String> suites =
        Stream.of(tls.getDefaultSSLParameters().getCipherSuites())
            .filter(STRONG_SUITE.asMatchPredicate())
            .toList();
    Undertow.Builder builder =
        Undertow.builder()
            .setIoThreads(1)
            .setWorkerThreads(WORKERS)
            .setWorkerOption(Options.WORKER_NAME, "https")
            .setByteBufferPool(buffers)
            .setSocketOption(Options.CONNECTION_HIGH_WATER, MAX_CONNECTIONS)
            .setSocketOption(Options.CONNECTION_LOW_WATER, MAX_CONNECTIONS)
            .setSocketOption(Options.SSL_ENABLED_PROTOCOLS, Sequence.of("TLSv1.3", "TLSv1.2"))
            .setSocketOption(Options.SSL_ENABLED_CIPHER_SUITES, Sequence.of(suites))
            .setServerOption(UndertowOptions.MAX_HEADER_SIZE, MAX_HEADER_OCTETS)
            .setServerOption(UndertowOptions.MAX_ENTITY_SIZE, MAX_BODY_OCTETS)
            .setServerOption(UndertowOptions.NO_REQUEST_TIMEOUT, REQUEST_MILLIS)
            .setServerOption(UndertowOptions.REQUEST_PARSE_TIMEOUT, REQUEST_MILLIS)
            .setServerOption(UndertowOptions.IDLE_TIMEOUT, SILENCE_MILLIS)
            .setServerOption(UndertowOptions.SHUTDOWN_TIMEOUT, STOP_MILLIS)
            .setHandler(
                Handlers.path()
                    .addExactPath("/", toPage)
                    .addPrefixPath(
                        "/sallyport",
                        exchange -> {
                          if (exchange.getRelativePath().isEmpty()) {
                            toPage.handleRequest(exchange);
                          } else {
                            WebDeployment.handle(exchange);
                          }
                        }));
    sockets.forEach(
        socket ->
            builder.addHttpsListener(socket.getPort(), Addresses.text(socket.getAddress()), tls));
    Undertow server = builder.build();
    try {
      server.start();
    } catch (RuntimeException e) {
      throw new IOException(
          "Cannot listen for HTTPS on "
              + sockets.stream().map(Addresses::hostPort).collect(Collectors.joining(", "))
              + " ("
              + e.getMessage()
              + "). Change web-listen or web-port.",
          e);
    }
    return server;
  }
}
