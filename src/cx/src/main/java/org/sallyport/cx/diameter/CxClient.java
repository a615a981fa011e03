package org.sallyport.cx.diameter;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdiameter.api.IllegalDiameterStateException;
import org.jdiameter.api.InternalException;
import org.jdiameter.api.PeerState;
import org.jdiameter.client.api.controller.IPeer;
import org.sallyport.core.history.History;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.Cx;
import org.sallyport.cx.CxException;
import org.sallyport.cx.CxListener;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.DiameterIdentity;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;

/**
 * The CSCFs' connection to an HSS. It connects in the background, and again whenever it is lost.
 */
public final class CxClient implements Cx, AutoCloseable {
  /**
   * @param identity ours; an HSS takes one connection from each host name
   * @param address ours, or the wildcard for whichever reaches the HSS
   * @param hss a name is looked up each time it is dialled
   * @param timeout how long an answer may take
   */
  public record Options(
      DiameterIdentity identity, InetAddress address, InetSocketAddress hss, Duration timeout) {

    /** Towards the HSS of the settings, as the host {@code name.DOMAIN}. */
    public static Options of(String name, Settings settings) {
      String domain = settings.get(SettingKeys.DOMAIN);
      InetAddress core = settings.get(SettingKeys.CORE_ADDRESS);
      Optional<InetSocketAddress> outside = settings.get(SettingKeys.HSS).stream().findFirst();
      return new Options(
          new DiameterIdentity(name + "." + domain, domain),
          outside.isPresent() ? Addresses.parse("0.0.0.0") : core,
          outside.orElse(new InetSocketAddress(core, settings.get(SettingKeys.HSS_PORT))),
          Duration.ofSeconds(5));
    }

    /** For this node's I- and S-CSCF. */
    public static Options ofCscfs(Settings settings) {
      Options alone = of("cscf", settings);
      NodeRole role = settings.runs(NodeRole.SCSCF) ? NodeRole.SCSCF : NodeRole.ICSCF;
      return settings.isClustered()
          ? new Options(
              DiameterIdentity.inPool(role, settings), alone.address, alone.hss, alone.timeout)
          : alone;
    }

    public Options towards(InetSocketAddress otherHss) {
      return new Options(identity, address, otherHss, timeout);
    }
  }

  private static final Logger LOG = System.getLogger(CxClient.class.getName());

  private final Options options;
  private final Node node;
  private final IPeer hss;
  private final String name;
  private volatile boolean closed;

  private CxClient(Options options, CxListener listener) {
    this.options = options;
    this.name = "The HSS at " + TcpConnection.text(options.hss());
    this.node =
        new Node(
            NodeConfiguration.dialling(options.identity(), options.address(), options.hss()),
            options.timeout(),
            (command, request) -> serve(listener, command, request));
    this.hss = node.peers().get(0);
  }

  /** Returns at once, whether or not the HSS is there. */
  @SuppressWarnings("FutureReturnValueIgnored") // The timer ends with the node.
  public static CxClient start(Options options, CxListener listener) {
    CxClient client = new CxClient(options, listener);
    client.hss.addPeerStateListener(client::report);
    client.node.start();
    client.node.timer().scheduleWithFixedDelay(client::redial, 1, 1, TimeUnit.SECONDS);
    return client;
  }

  @Override
  public CompletableFuture<Uaa> userAuthorization(Uar request) {
    return ask(Command.USER_AUTHORIZATION, out -> Requests.write(request, out), Answers::uaa);
  }

  @Override
  public CompletableFuture<Maa> multimediaAuth(Mar request) {
    return ask(Command.MULTIMEDIA_AUTH, out -> Requests.write(request, out), Answers::maa);
  }

  @Override
  public CompletableFuture<Saa> serverAssignment(Sar request) {
    return ask(Command.SERVER_ASSIGNMENT, out -> Requests.write(request, out), Answers::saa);
  }

  @Override
  public CompletableFuture<Lia> locationInfo(Lir request) {
    return ask(Command.LOCATION_INFO, out -> Requests.write(request, out), Answers::lia);
  }

  /** Tells it of each message and connection that is refused from now on. */
  public void reportTo(Journal journal) {
    node.reportTo(journal);
  }

  /** Files each message about a user there from now on, without its keys. */
  public void recordIn(History history) {
    node.recordIn(history);
  }

  @Override
  public boolean isConnected() {
    return !closed && Node.isOpen(hss);
  }

  @Override
  public void close() {
    closed = true;
    node.close();
  }

  private <T> CompletableFuture<T> ask(
      Command command, Consumer<Avps> body, Function<Avps, T> reader) {
    if (!isConnected()) {
      return Node.failed(CxException.Kind.UNREACHABLE, name + " is not connected.");
    }
    String realm = Objects.requireNonNullElse(hss.getRealmName(), options.identity().realm());
    return node.ask(
        hss, command, out -> body.accept(out.put(CxAvp.DESTINATION_REALM, realm)), reader);
  }

  private static CompletableFuture<Reply> serve(CxListener listener, Command command, Avps in) {
    CompletableFuture<CxResult> result =
        switch (command) {
          case REGISTRATION_TERMINATION -> listener.registrationTermination(Requests.rtr(in));
          case PUSH_PROFILE -> listener.pushProfile(Requests.ppr(in));
          default -> CompletableFuture.completedFuture(CxResult.COMMAND_UNSUPPORTED);
        };
    return result.thenApply(Answers::of);
  }

  /** jDiameter redials by itself, except after a DPR whose cause is not "rebooting". */
  private void redial() {
    if (!closed && hss.getState(PeerState.class) == PeerState.DOWN) {
      try {
        hss.connect();
      } catch (InternalException | IOException | IllegalDiameterStateException e) {
        LOG.log(Level.DEBUG, "The HSS was not dialled.", e);
      }
    }
  }

  private void report(PeerState before, PeerState after) {
    if (after == PeerState.OKAY) {
      LOG.log(Level.INFO, () -> name + " is connected.");
    } else if (before == PeerState.OKAY && !closed) {
      LOG.log(Level.WARNING, () -> name + " has gone away; dialling it until it is back.");
    }
  }
}
