package org.sallyport.sipapp.pcscf;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.dns.SipResolver;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.common.PeerMonitor;

/** The I-CSCF of another core, as a peer to be probed. */
record HomeNetwork(
    SettingsSource config,
    SipResolver resolver,
    Function<SipMessage, CompletableFuture<SipMessage>> sender)
    implements PeerMonitor.Peers {
  /** Readiness depends on it. */
  private static final Duration INTERVAL = Duration.ofSeconds(10);

  @Override
  public Map<Destination, Duration> all() {
    return config.get(PeerKeys.HOME_NETWORK).map(home -> Map.of(home, INTERVAL)).orElse(Map.of());
  }

  @Override
  public CompletableFuture<List<NextHop>> locate(Destination peer) {
    return resolver.resolve(peer);
  }

  /** Kamailio answers an OPTIONS itself if the Request-URI is its own address. */
  @Override
  public CompletableFuture<SipMessage> send(Destination peer, NextHop at, SipMessage request) {
    return sender.apply(request.withRequestUri("sip:" + at + at.transport().parameter()));
  }
}
