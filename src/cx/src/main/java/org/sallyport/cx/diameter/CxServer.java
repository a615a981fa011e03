package org.sallyport.cx.diameter;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jdiameter.client.api.controller.IPeer;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.CxException;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.CxService;
import org.sallyport.cx.DiameterIdentity;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Ppr;
import org.sallyport.cx.Rtr;

/** The HSS's Diameter endpoint. Requests that name one user are served in their order. */
public final class CxServer implements AutoCloseable {
  /**
   * @param peers who may connect, besides this machine's loopback and the listening address
   */
  public record Options(
      DiameterIdentity identity, InetSocketAddress address, List<InetAddress> peers) {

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
  private static final int WORKERS = 48;
  private static final int QUEUE = 512;

  private final CxService service;
  private final int port;
  private final Node node;
  private final List<ExecutorService> workers = new ArrayList<>();

  private CxServer(DiameterIdentity identity, NodeConfiguration.Door door, CxService service) {
    this.service = service;
    this.port = door.socket().getLocalPort();
    this.node = new Node(NodeConfiguration.listening(identity, door), TIMEOUT, this::enqueue);
    for (int i = 0; i < WORKERS; i++) {
      workers.add(
          new ThreadPoolExecutor(
              1,
              1,
              0,
              TimeUnit.SECONDS,
              new ArrayBlockingQueue<>(QUEUE),
              work -> node.thread("cx-worker", work)));
    }
  }

  /**
   * @param onStranger told of each connection that was closed because its source is no peer
   * @throws IOException with a sentence for the operator, if the port cannot be had
   */
  public static CxServer start(Options options, CxService service, Consumer<InetAddress> onStranger)
      throws IOException {
    Predicate<InetAddress> admits =
        source -> {
          boolean admitted = options.admits(source);
          if (!admitted) {
            onStranger.accept(source);
          }
          return admitted;
        };
    NodeConfiguration.Door door = new NodeConfiguration.Door(bind(options.address()), admits);
    CxServer server = new CxServer(options.identity(), door, service);
    server.node.start();
    return server;
  }

  private static ServerSocket bind(InetSocketAddress address) throws IOException {
    ServerSocket socket = new ServerSocket();
    try {
      socket.setReuseAddress(true);
      socket.bind(address, TcpTransport.MAX_CONNECTIONS);
      return socket;
    } catch (IOException e) {
      socket.close();
      throw new IOException(
          "The HSS cannot listen on "
              + Addresses.hostPort(address)
              + " ("
              + e.getMessage()
              + "). Stop what uses that port, or change hss-port or core-address.",
          e);
    }
  }

  /** Tells it of each message and connection that is refused from now on. */
  public void reportTo(Journal journal) {
    node.reportTo(journal);
  }

  public int port() {
    return port;
  }

  public CompletableFuture<CxResult> registrationTermination(DiameterIdentity scscf, Rtr request) {
    try {
      return ask(scscf, Command.REGISTRATION_TERMINATION, out -> Requests.write(request, out));
    } finally {
      ThreadLocals.dropIdentifiers(); // An operator's call comes on an HTTP worker.
    }
  }

  public CompletableFuture<CxResult> pushProfile(DiameterIdentity scscf, Ppr request) {
    try {
      return ask(scscf, Command.PUSH_PROFILE, out -> Requests.write(request, out));
    } finally {
      ThreadLocals.dropIdentifiers();
    }
  }

  /** Work in hand is not interrupted, since that would close a database file under it. */
  @Override
  public void close() {
    workers.forEach(ExecutorService::shutdown);
    try {
      for (ExecutorService worker : workers) {
        worker.awaitTermination(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    node.close();
  }

  /** Asks that S-CSCF or, if it does not answer, another of its cluster. */
  private CompletableFuture<CxResult> ask(
      DiameterIdentity scscf, Command command, Consumer<Avps> body) {
    Predicate<IPeer> isNamed = peer -> peer.getUri().getFQDN().equalsIgnoreCase(scscf.host());
    List<IPeer> able =
        node.peers().stream()
            .filter(Node::isOpen)
            .filter(isNamed.or(peer -> scscf.sharesPoolWith(peer.getUri().getFQDN())))
            .sorted(Comparator.comparing(peer -> !isNamed.test(peer)))
            .toList();
    if (able.isEmpty()) {
      return Node.failed(
          CxException.Kind.UNREACHABLE, "The S-CSCF " + scscf.host() + " is not connected.");
    }
    return Failover.ask(
        able,
        peer -> {
          String host = isNamed.test(peer) ? scscf.host() : peer.getUri().getFQDN();
          Consumer<Avps> destination =
              out ->
                  out.put(CxAvp.DESTINATION_HOST, host).put(CxAvp.DESTINATION_REALM, scscf.realm());
          return node.ask(peer, command, destination.andThen(body), Answers::result);
        },
        Set.of(CxException.Kind.UNREACHABLE, CxException.Kind.TIMEOUT));
  }

  private CompletableFuture<Reply> enqueue(Command command, Avps request) {
    int user =
        request
            .find(CxAvp.USER_NAME, Arrays::hashCode)
            .or(() -> request.find(CxAvp.PUBLIC_IDENTITY, Arrays::hashCode))
            .orElse(0);
    return CompletableFuture.supplyAsync(
        () -> serve(command, request), workers.get(Math.floorMod(user, WORKERS)));
  }

  private Reply serve(Command command, Avps in) {
    return switch (command) {
      case USER_AUTHORIZATION -> Answers.of(service.userAuthorization(Requests.uar(in)));
      case MULTIMEDIA_AUTH -> {
        Mar mar = Requests.mar(in);
        yield Answers.of(mar, service.multimediaAuth(mar, Requests.origin(in)));
      }
      case SERVER_ASSIGNMENT ->
          Answers.of(service.serverAssignment(Requests.sar(in), Requests.origin(in)));
      case LOCATION_INFO -> Answers.of(service.locationInfo(Requests.lir(in)));
      case REGISTRATION_TERMINATION, PUSH_PROFILE -> Answers.of(CxResult.COMMAND_UNSUPPORTED);
    };
  }
}
