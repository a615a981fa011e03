package org.sallyport.cx.diameter;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.sallyport.core.concurrent.PerUserExecutor;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.TimeSource;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.CxService;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Ppr;
import org.sallyport.cx.Rtr;
import org.sallyport.diameter.Answer;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BaseAvp;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.diameter.DiameterServer;
import org.sallyport.diameter.Request;

/** The HSS's Diameter endpoint. Requests that name one user are served in their order. */
public final class CxServer implements AutoCloseable {
  /**
   * @param peers who may connect, besides this machine's loopback and the listening address
   */
  public record Options(
      DiameterIdentity identity,
      InetSocketAddress address,
      List<InetAddress> peers,
      SocketProtection protection) {
    public Options(DiameterIdentity identity, InetSocketAddress address, List<InetAddress> peers) {
      this(identity, address, peers, SocketProtection.NONE);
    }

    public Options protectedBy(SocketProtection tls) {
      return new Options(identity, address, peers, tls);
    }

    public static Options of(Settings settings) {
      String domain = settings.get(SettingKeys.DOMAIN);
      return new Options(
          settings.isClustered()
              ? DiameterIdentity.inPool(NodeRole.HSS, settings)
              : new DiameterIdentity("hss." + domain, domain),
          new InetSocketAddress(
              settings.get(SettingKeys.CORE_ADDRESS), settings.get(SettingKeys.HSS_PORT)),
          Stream.concat(
                  settings.get(SettingKeys.CORE_PEERS).stream(),
                  settings.get(SettingKeys.CLUSTER).stream())
              .toList());
    }

    boolean admits(InetAddress source) {
      return source.isLoopbackAddress()
          || source.equals(address.getAddress())
          || peers.contains(source);
    }
  }

  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  /** For one user, one request is in hand and 512 wait. */
  private static final PerUserExecutor.Limits LIMITS = new PerUserExecutor.Limits(513, 24_624);

  private final CxService service;
  private final PerUserExecutor<String> workers = new PerUserExecutor<>("cx-worker", LIMITS);
  private final DiameterServer<CxCommand> server;
  private volatile boolean closing;

  private CxServer(DiameterServer.Options options, CxService service, TimeSource time)
      throws IOException {
    this.service = service;
    this.server = DiameterServer.start(CxApplication.CX, options, this::enqueue, time);
  }

  /** On the system's clock. */
  public static CxServer start(
      Options options, CxService service, Consumer<InetAddress> onUnknownPeer) throws IOException {
    return start(options, service, onUnknownPeer, TimeSource.SYSTEM);
  }

  /**
   * @param onUnknownPeer told of each connection that was closed because its source is no peer
   * @throws IOException with a sentence for the operator, if the port cannot be had
   */
  public static CxServer start(
      Options options, CxService service, Consumer<InetAddress> onUnknownPeer, TimeSource time)
      throws IOException {
    Predicate<InetAddress> admits =
        source -> {
          boolean admitted = options.admits(source);
          if (!admitted) {
            onUnknownPeer.accept(source);
          }
          return admitted;
        };
    try {
      return new CxServer(
          new DiameterServer.Options(
              options.identity(), options.address(), admits, TIMEOUT, options.protection()),
          service,
          time);
    } catch (IOException e) {
      throw new IOException(
          "The HSS cannot listen on "
              + Addresses.hostPort(options.address())
              + " ("
              + e.getMessage()
              + "). Stop what uses that port, or change hss-port or core-address.",
          e);
    }
  }

  /** Tells it of each message and connection that is refused from now on. */
  public void reportTo(Journal journal) {
    server.reportTo(journal);
  }

  DiameterServer<CxCommand> diameter() {
    return server;
  }

  public int port() {
    return server.port();
  }

  public CompletableFuture<CxResult> registrationTermination(DiameterIdentity scscf, Rtr request) {
    return send(scscf, CxCommand.REGISTRATION_TERMINATION, out -> Requests.write(request, out));
  }

  public CompletableFuture<CxResult> pushProfile(DiameterIdentity scscf, Ppr request) {
    return send(scscf, CxCommand.PUSH_PROFILE, out -> Requests.write(request, out));
  }

  /** Work in hand is not interrupted, since that would close a database file under it. */
  @Override
  public void close() {
    closing = true;
    workers.close();
    server.close();
  }

  private CompletableFuture<CxResult> send(
      DiameterIdentity scscf, CxCommand command, Consumer<Avps> body) {
    return server.send(
        "S-CSCF", scscf, new Request<>(command, server.newSessionId(), body, Answers::result));
  }

  private CompletableFuture<Answer> enqueue(CxCommand command, Avps request) {
    if (closing) {
      throw new RejectedExecutionException("the HSS is stopping");
    }
    String user =
        request
            .find(BaseAvp.USER_NAME, Avps::text)
            .or(() -> request.find(CxAvp.PUBLIC_IDENTITY, Avps::text))
            .orElse("");
    return workers.submit(user, () -> serve(command, request));
  }

  private CompletableFuture<Answer> serve(CxCommand command, Avps in) {
    return switch (command) {
      case USER_AUTHORIZATION ->
          CompletableFuture.completedFuture(
              Answers.of(service.userAuthorization(Requests.uar(in))));
      case MULTIMEDIA_AUTH -> {
        Mar mar = Requests.mar(in);
        yield service
            .multimediaAuth(mar, DiameterIdentity.originOf(in))
            .thenApply(maa -> Answers.of(mar, maa));
      }
      case SERVER_ASSIGNMENT ->
          service
              .serverAssignment(Requests.sar(in), DiameterIdentity.originOf(in))
              .thenApply(Answers::of);
      case LOCATION_INFO ->
          CompletableFuture.completedFuture(Answers.of(service.locationInfo(Requests.lir(in))));
      case REGISTRATION_TERMINATION, PUSH_PROFILE ->
          CompletableFuture.completedFuture(Answers.of(CxResult.COMMAND_UNSUPPORTED));
    };
  }
}
