package org.sallyport.sipapp.common;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.ApplicationServer;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.Route;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.dns.SipResolver;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;

/**
 * Who is at an address, for the settings that may give a name. A name confers trust on its
 * addresses only if it stands in a setting, or first in a Service-Route from the home network. No
 * name makes an address a core peer of the I- or S-CSCF.
 */
public final class NamedPeers implements AutoCloseable {
  private static final int MAX_SCSCFS = 256;
  private static final int MAX_DIALLED = 4096;

  private final SettingsSource config;
  private final TimeSource time;
  private final SipResolver resolver;
  private final Scheduler scheduler;

  /** Until the last registration through each runs out. */
  private final Map<Destination, Instant> scscfs = new ConcurrentHashMap<>();

  /** A provider's DNS may move on in the middle of a call, whose BYE must still pass. */
  private final BoundedMap<InetAddress, Dialled> dialled = new BoundedMap<>(MAX_DIALLED);

  private volatile Supplier<List<String>> servlets = List::of;

  private record Dialled(Destination hop, NextHop at, Instant until) {}

  public NamedPeers(SettingsSource config, TimeSource time) {
    this.config = config;
    this.time = time;
    resolver =
        new SipResolver(
            time, config.get(PeerKeys.DNS_SERVERS), config.get(SettingKeys.CORE_ADDRESS));
    scheduler = time.newScheduler("named-peers");
    keepFresh();
    scheduler.every(Duration.ofSeconds(1), this::keepFresh);
  }

  public void learnServlets(Supplier<List<String>> names) {
    servlets = names;
  }

  /** The names of the SIP applications that run in this process. */
  public List<String> servlets() {
    return servlets.get();
  }

  public SipResolver resolver() {
    return resolver;
  }

  /** Whether the P-CSCF speaks with it on the core address. */
  public boolean isPcscfPeer(InetAddress address) {
    return config.get().isCorePeer(address)
        || isEcscf(address)
        || Stream.concat(config.get(PeerKeys.HOME_NETWORK).stream(), scscfs.keySet().stream())
            .anyMatch(peer -> resolver.isAt(peer, address));
  }

  public InetAddress coreAddress() {
    return config.get(SettingKeys.CORE_ADDRESS);
  }

  public boolean isEcscf(InetAddress address) {
    return ecscf().filter(ecscf -> resolver.isAt(ecscf, address)).isPresent();
  }

  /** Another core has registered a phone. It does nothing unless that is our home network. */
  public void learnScscf(RegisteredIdentitySet granted) {
    Optional<Destination> scscf =
        NameAddress.parse(granted.serviceRoute()).stream()
            .limit(1)
            .flatMap(entry -> entry.sipUri().stream())
            .map(SipUri::destination)
            .findFirst();
    if (config.get().hasOtherHomeNetwork()
        && scscf.isPresent()
        && (scscfs.size() < MAX_SCSCFS || scscfs.containsKey(scscf.get()))) {
      Instant until = granted.expires().plus(config.get(SettingKeys.SA_GRACE));
      scscfs.merge(scscf.get(), until, BinaryOperator.maxBy(Instant::compareTo));
      resolver.keepFresh(scscf.get());
    }
  }

  /** An address in a setting outranks any name, and a hop's name outranks a server's. */
  public boolean isServer(InetAddress address) {
    List<ApplicationServer> servers = config.get(SettingKeys.APPLICATION_SERVERS);
    return isListedServer(address)
        || (servers.stream()
                .anyMatch(
                    server ->
                        server.address().isEmpty()
                            && resolver.isAt(Destination.named(server.name()), address))
            && !isOfCore(address)
            && routesAt(address).isEmpty());
  }

  /** The entries of the setting routes whose hop is at the address. */
  public List<Route> routesAt(InetAddress address) {
    List<Route> routes = config.get(SettingKeys.ROUTES);
    if (routes.isEmpty() || isOfCore(address) || isListedServer(address)) {
      return List.of();
    }
    Optional<Destination> lately = lately(address).map(Dialled::hop);
    return routes.stream()
        .filter(
            route ->
                lately.filter(route.hop()::equals).isPresent()
                    || resolver.isAt(route.hop(), address))
        .toList();
  }

  /** Where a hop that takes only TLS listens. */
  public Optional<NextHop> tlsPortAt(InetAddress address) {
    return routesAt(address).stream()
        .filter(Route::isOverTls)
        .findFirst()
        .map(
            route ->
                lately(address)
                    .map(Dialled::at)
                    .filter(at -> at.transport() == Transport.TLS)
                    .orElseGet(
                        () ->
                            new NextHop(
                                new InetSocketAddress(
                                    address, route.hop().port().orElse(Transport.TLS.usualPort())),
                                Transport.TLS)));
  }

  /** At least one address of a route's hop, best first. The result fails with a {@link Refusal}. */
  public CompletableFuture<List<NextHop>> locate(Destination hop) {
    return resolver
        .resolve(hop)
        .thenCompose(
            all -> {
              List<NextHop> outside =
                  all.stream().filter(one -> !routesAt(one.address()).isEmpty()).toList();
              return outside.isEmpty()
                  ? CompletableFuture.failedFuture(
                      new Refusal(
                          SipReason.UNTRUSTED_PEER,
                          "DNS says that "
                              + hop.host()
                              + " is at "
                              + all.get(0)
                              + ", which is an address of the core or of an application server."))
                  : CompletableFuture.completedFuture(outside);
            });
  }

  /** A request is about to go to this address of the hop. */
  public void dial(Destination hop, NextHop at) {
    dialled.put(
        at.address(),
        new Dialled(hop, at, time.instant().plus(config.get(CallKeys.MAX_CALL_DURATION))));
  }

  private Optional<Dialled> lately(InetAddress address) {
    return dialled.get(address).filter(known -> known.until().isAfter(time.instant()));
  }

  private boolean isListedServer(InetAddress address) {
    return ServletAddress.is(address)
        || config.get(SettingKeys.APPLICATION_SERVERS).stream()
            .anyMatch(server -> server.address().filter(address::equals).isPresent());
  }

  /** Whether it is believed about everything. */
  public boolean isOfCore(InetAddress address) {
    return address.equals(coreAddress()) || config.get().isCorePeer(address);
  }

  private Optional<Destination> ecscf() {
    return config.get(SettingKeys.E_CSCF).map(Destination::parse);
  }

  private void keepFresh() {
    scscfs.values().removeIf(time.instant()::isAfter);
    Stream.of(
            config.get(PeerKeys.HOME_NETWORK).stream(),
            ecscf().stream(),
            scscfs.keySet().stream(),
            config.get(SettingKeys.ROUTES).stream().map(Route::hop),
            config.get(SettingKeys.APPLICATION_SERVERS).stream()
                .filter(server -> server.address().isEmpty())
                .flatMap(
                    server ->
                        Stream.of(
                            Destination.named(server.name()),
                            Destination.parse("sip:" + server.name() + ":5060"))))
        .flatMap(names -> names)
        .forEach(resolver::keepFresh);
  }

  @Override
  public void close() {
    scheduler.close();
    resolver.close();
  }
}
