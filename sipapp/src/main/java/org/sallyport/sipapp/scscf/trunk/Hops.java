package org.sallyport.sipapp.scscf.trunk;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.settings.Route;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.common.NamedPeers;
import org.sallyport.sipapp.common.PeerMonitor;

/** The hops of the setting routes, and whether each is up. */
public final class Hops implements PeerMonitor.Peers {
  private final SettingsSource config;
  private final NamedPeers peers;
  private final HopTls tls;
  private final BiFunction<SipMessage, NextHop, CompletableFuture<SipMessage>> sender;
  private final PeerMonitor monitor;

  public Hops(
      SettingsSource config,
      TimeSource time,
      NamedPeers peers,
      HopTls tls,
      BiFunction<SipMessage, NextHop, CompletableFuture<SipMessage>> sender) {
    this.config = config;
    this.peers = peers;
    this.tls = tls;
    this.sender = sender;
    monitor = new PeerMonitor(config, time, this);
  }

  public PeerMonitor monitor() {
    return monitor;
  }

  /** Unasked, a hop is probed only if it has a stand-in, or a connection to keep open. */
  @Override
  public Map<Destination, Duration> all() {
    List<Route> routes = config.get(SettingKeys.ROUTES);
    Map<String, Long> hopsByMatch =
        routes.stream().collect(Collectors.groupingBy(Route::match, Collectors.counting()));
    Map<Destination, Duration> all = new LinkedHashMap<>();
    for (Route route : routes) {
      boolean isProbed = hopsByMatch.getOrDefault(route.match(), 0L) > 1 || route.isOverTls();
      all.merge(
          route.hop(),
          isProbed ? PeerMonitor.USUAL_INTERVAL : Duration.ZERO,
          BinaryOperator.maxBy(Duration::compareTo));
    }
    routes.forEach(route -> route.probe().ifPresent(interval -> all.put(route.hop(), interval)));
    return all;
  }

  @Override
  public CompletableFuture<List<NextHop>> locate(Destination hop) {
    return peers.locate(hop);
  }

  @Override
  public CompletableFuture<SipMessage> send(Destination hop, NextHop at, SipMessage request) {
    peers.dial(hop, at);
    return sender.apply(request, at);
  }

  @Override
  public Optional<String> fault(NextHop at) {
    return tls.client().fault(at);
  }
}
