package org.sallyport.sipapp.common;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.Tokens;

/**
 * Knows whether each of some peers is up, from OPTIONS probes (RFC 3261 11) and from what becomes
 * of real requests.
 */
public final class PeerMonitor implements AutoCloseable {
  public static final Duration USUAL_INTERVAL = Duration.ofSeconds(30);
  private static final Logger LOG = System.getLogger(PeerMonitor.class.getName());

  /** A peer that is down is probed at least this often. */
  private static final Duration WHILE_DOWN = Duration.ofSeconds(5);

  private final SettingsSource config;
  private final TimeSource time;
  private final Scheduler scheduler;
  private final Peers peers;
  private final Map<Destination, PeerStatus> known = new ConcurrentHashMap<>();

  /** The scheduler's thread alone uses it. */
  private final Map<Destination, Instant> probedAt = new HashMap<>();

  /** The peers, and the way to them. */
  public interface Peers {
    /** Each with the time between two probes, or zero for none. */
    Map<Destination, Duration> all();

    /** The result fails with a {@link Refusal}. */
    CompletableFuture<List<NextHop>> locate(Destination peer);

    CompletableFuture<SipMessage> send(Destination peer, NextHop at, SipMessage request);

    /** Why a request could not be sent there, if that is known. */
    default Optional<String> fault(NextHop at) {
      return Optional.empty();
    }
  }

  public PeerMonitor(SettingsSource config, TimeSource time, Peers peers) {
    this.config = config;
    this.time = time;
    this.peers = peers;
    scheduler = time.newScheduler("peer-monitor");
  }

  /** Call it once the node listens. */
  public void start() {
    scheduler.execute(this::probeDue);
    scheduler.every(Duration.ofMillis(500), this::probeDue);
  }

  public boolean isDown(Destination peer) {
    return Optional.ofNullable(known.get(peer)).filter(status -> !status.connected()).isPresent();
  }

  public boolean isUp(Destination peer) {
    return known.containsKey(peer) && !isDown(peer);
  }

  /** One that has not been tried yet counts as up. */
  public List<PeerStatus> status() {
    return peers.all().keySet().stream()
        .map(
            peer ->
                known.getOrDefault(peer, new PeerStatus(peer.toString(), true, "not tried yet")))
        .toList();
  }

  public void answered(Destination peer, String detail) {
    PeerStatus before = known.put(peer, new PeerStatus(peer.toString(), true, detail));
    if (before != null && !before.connected()) {
      LOG.log(Level.INFO, peer + " answers again.");
    }
  }

  public void failed(Destination peer, String why) {
    PeerStatus before = known.put(peer, new PeerStatus(peer.toString(), false, why));
    if (before == null || before.connected()) {
      LOG.log(Level.WARNING, peer + " is down. " + why);
    }
  }

  private void probeDue() {
    Map<Destination, Duration> all = peers.all();
    known.keySet().retainAll(all.keySet());
    probedAt.keySet().retainAll(all.keySet());
    Instant now = time.instant();
    all.forEach(
        (peer, interval) -> {
          Duration pause = isDown(peer) ? Collections.min(List.of(interval, WHILE_DOWN)) : interval;
          if (!interval.isZero()
              && !probedAt.getOrDefault(peer, Instant.MIN).plus(pause).isAfter(now)) {
            probedAt.put(peer, now);
            probe(peer);
          }
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are noted.
  private void probe(Destination peer) {
    peers
        .locate(peer)
        .whenCompleteAsync(
            (addresses, failure) -> {
              if (failure == null) {
                probe(peer, addresses);
              } else {
                failed(peer, Refusal.within(failure).text());
              }
            },
            scheduler);
  }

  /** It is up if one of its addresses is. */
  @SuppressWarnings("FutureReturnValueIgnored") // Each result is noted.
  private void probe(Destination peer, List<NextHop> addresses) {
    List<CompletableFuture<Optional<String>>> faults = new ArrayList<>();
    for (NextHop at : addresses) {
      CompletableFuture<Optional<String>> fault = faultOf(peer, at);
      faults.add(fault);
      fault.thenAccept(
          found -> {
            if (found.isEmpty()) {
              answered(peer, at + " answers OPTIONS");
            }
          });
    }
    CompletableFuture.allOf(faults.toArray(CompletableFuture<?>[]::new))
        .thenRun(
            () -> {
              List<String> all = faults.stream().flatMap(fault -> fault.join().stream()).toList();
              if (all.size() == faults.size()) {
                failed(peer, all.get(0));
              }
            });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A request always ends with a response.
  private CompletableFuture<Optional<String>> faultOf(Destination peer, NextHop at) {
    CompletableFuture<Optional<String>> fault = new CompletableFuture<>();
    Scheduler.Timer limit =
        scheduler.after(
            config.get(PeerKeys.NEXT_HOP_TIMEOUT),
            () -> fault.complete(Optional.of(at + " does not answer OPTIONS.")));
    peers
        .send(peer, at, options(peer))
        .thenAccept(
            response -> {
              limit.cancel();
              fault.complete(faultIn(response, at));
            });
    return fault;
  }

  /** Any other response shows a server that is running, be it a refusal of the probe. */
  private Optional<String> faultIn(SipMessage response, NextHop at) {
    if (response.status() == 503) {
      return Optional.of(at + " answers OPTIONS with 503.");
    }
    return Responses.refusalIn(response)
        .filter(
            ours ->
                Stream.of(SipReason.NO_ANSWER, SipReason.NEXT_HOP_UNREACHABLE)
                    .anyMatch(reason -> ours.startsWith(reason.code())))
        .map(
            ours ->
                at
                    + peers
                        .fault(at)
                        .map(why -> " cannot be used, since " + why)
                        .orElse(" cannot be reached")
                    + ".");
  }

  private SipMessage options(Destination peer) {
    String uri = "sip:" + peer.hostPort();
    return SipMessage.request(
        "OPTIONS",
        uri,
        List.of(
            new HeaderField("Max-Forwards", "70"),
            new HeaderField(
                "From",
                "<sip:sallyport@" + config.get(SettingKeys.DOMAIN) + ">;tag=" + Tokens.next()),
            new HeaderField("To", "<" + uri + ">"),
            new HeaderField("Call-ID", Tokens.next()),
            new HeaderField("CSeq", "1 OPTIONS")),
        new byte[0]);
  }

  @Override
  public void close() {
    scheduler.close();
  }
}
