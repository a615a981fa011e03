package org.sallyport.cx.diameter;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sallyport.core.history.History;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.CxKeys;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.TimeSource;
import org.sallyport.cx.Cx;
import org.sallyport.cx.CxListener;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.diameter.Answer;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.ClientConnection;
import org.sallyport.diameter.DiameterClient;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.diameter.Request;

/**
 * The CSCFs' connection to an HSS. It connects in the background, and again whenever it is lost.
 */
public final class CxClient implements Cx, ClientConnection {
  /**
   * @param identity ours; an HSS takes one connection from each host name
   * @param address ours, or the wildcard for whichever reaches the HSS
   * @param hss a name is looked up at each attempt to connect
   * @param timeout how long an answer may take
   * @param hssRealm if it is not the realm of the node that we connect to
   * @param scscf our Server-Name, by which PyHSS addresses an RTR
   */
  public record Options(
      DiameterIdentity identity,
      InetAddress address,
      InetSocketAddress hss,
      Duration timeout,
      Optional<String> hssRealm,
      Optional<ServerName> scscf) {

    public Options(
        DiameterIdentity identity, InetAddress address, InetSocketAddress hss, Duration timeout) {
      this(identity, address, hss, timeout, Optional.empty(), Optional.empty());
    }

    /** Towards the HSS of the settings, as the host {@code name.DOMAIN}. */
    public static Options of(String name, Settings settings) {
      String domain = settings.get(SettingKeys.DOMAIN);
      InetAddress core = settings.get(SettingKeys.CORE_ADDRESS);
      Optional<InetSocketAddress> outside = settings.get(SettingKeys.HSS).stream().findFirst();
      return new Options(
          new DiameterIdentity(name + "." + domain, domain),
          outside.isPresent() ? Addresses.parse("0.0.0.0") : core,
          outside.orElse(new InetSocketAddress(core, settings.get(SettingKeys.HSS_PORT))),
          Duration.ofSeconds(5),
          settings.get(CxKeys.HSS_REALM),
          Optional.empty());
    }

    /** For this node's I- and S-CSCF. */
    public static Options ofCscfs(Settings settings) {
      Options alone = of("cscf", settings);
      NodeRole role = settings.runs(NodeRole.SCSCF) ? NodeRole.SCSCF : NodeRole.ICSCF;
      DiameterIdentity usual =
          settings.isClustered() ? DiameterIdentity.inPool(role, settings) : alone.identity;
      return new Options(
          new DiameterIdentity(
              settings.get(CxKeys.DIAMETER_HOST).orElse(usual.host()),
              settings.get(CxKeys.DIAMETER_REALM).orElse(usual.realm())),
          alone.address,
          alone.hss,
          alone.timeout,
          alone.hssRealm,
          Optional.of(ServerName.ofScscf(settings)));
    }

    public Options towards(InetSocketAddress otherHss) {
      return new Options(identity, address, otherHss, timeout, hssRealm, scscf);
    }
  }

  private final DiameterClient<CxCommand> client;

  private CxClient(DiameterClient<CxCommand> client) {
    this.client = client;
  }

  /** On the system's clock. */
  public static CxClient start(Options options, CxListener listener) {
    return start(options, listener, TimeSource.SYSTEM);
  }

  /** Without TLS. */
  public static CxClient start(Options options, CxListener listener, TimeSource time) {
    return start(options, listener, time, SocketProtection.NONE);
  }

  /** Returns at once, whether or not the HSS is there. */
  public static CxClient start(
      Options options, CxListener listener, TimeSource time, SocketProtection protection) {
    return new CxClient(
        DiameterClient.start(
            CxApplication.CX,
            new DiameterClient.Options(
                options.identity(),
                options.address(),
                options.hss(),
                options.timeout(),
                options.hssRealm(),
                options.scscf().map(name -> Set.of(name.withoutScheme())).orElse(Set.of()),
                protection),
            (command, request) -> serve(listener, command, request),
            time));
  }

  @Override
  public CompletableFuture<Uaa> userAuthorization(Uar request) {
    return send(CxCommand.USER_AUTHORIZATION, out -> Requests.write(request, out), Answers::uaa);
  }

  @Override
  public CompletableFuture<Maa> multimediaAuth(Mar request) {
    return send(CxCommand.MULTIMEDIA_AUTH, out -> Requests.write(request, out), Answers::maa);
  }

  @Override
  public CompletableFuture<Saa> serverAssignment(Sar request) {
    return send(CxCommand.SERVER_ASSIGNMENT, out -> Requests.write(request, out), Answers::saa);
  }

  @Override
  public CompletableFuture<Lia> locationInfo(Lir request) {
    return send(CxCommand.LOCATION_INFO, out -> Requests.write(request, out), Answers::lia);
  }

  /** Tells it of each message and connection that is refused from now on. */
  public void reportTo(Journal journal) {
    client.reportTo(journal);
  }

  /** Files each message about a user there from now on, without its keys. */
  /** While it is connected to this HSS of the same process, messages may pass in memory. */
  public void loopBackTo(CxServer hss, BooleanSupplier isOn) {
    client.loopBackTo(hss.diameter(), isOn);
  }

  public void recordIn(History history) {
    client.observeWith(new CxRecorder(history));
  }

  @Override
  public boolean isConnected() {
    return client.isConnected();
  }

  @Override
  public PeerStatus status() {
    return client.status();
  }

  @Override
  public void close() {
    client.close();
  }

  private <T> CompletableFuture<T> send(
      CxCommand command, Consumer<Avps> body, Function<Avps, T> reader) {
    return client.send(new Request<>(command, client.newSessionId(), body, reader));
  }

  private static CompletableFuture<Answer> serve(CxListener listener, CxCommand command, Avps in) {
    CompletableFuture<CxResult> result =
        switch (command) {
          case REGISTRATION_TERMINATION -> listener.registrationTermination(Requests.rtr(in));
          case PUSH_PROFILE -> listener.pushProfile(Requests.ppr(in));
          default -> CompletableFuture.completedFuture(CxResult.COMMAND_UNSUPPORTED);
        };
    return result.thenApply(Answers::of);
  }
}
