package org.sallyport.sip.dns;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.SipReason;

/**
 * Turns destinations into next hops. No method blocks. Only the first request for a name waits for
 * DNS: an answer whose time is up serves on while it is renewed, and while DNS fails (RFC 8767).
 */
public final class SipResolver implements AutoCloseable {
  static final int MAX_NAMES = 4096;
  static final int MAX_WAITING = 2000;
  static final Duration WAIT_LIMIT = Duration.ofSeconds(3);
  static final Duration SHORTEST_LIFE = Duration.ofSeconds(5);
  static final Duration STALE_LIMIT = Duration.ofDays(1);
  private static final Duration LONGEST_LIFE = Duration.ofMinutes(5);

  /** For this long a server that has failed is tried last. */
  private static final Duration PENALTY = Duration.ofSeconds(30);

  private final TimeSource time;
  private final Scheduler thread;
  private final List<InetSocketAddress> dnsServers;
  private final InetAddress local;
  private final BoundedMap<InetSocketAddress, Instant> failedUntil = new BoundedMap<>(MAX_NAMES);

  /** By host, the one that was used longest ago first. */
  private final Map<String, Map<Query, Entry>> cache = new LinkedHashMap<>(16, 0.75f, true);

  /** Made for the first name, so that a network of addresses never loads dnsjava. */
  private volatile @Nullable DnsLookup lookup;

  private static final class Entry {
    /** In order, so that the requests of a dialog keep theirs. */
    final List<Runnable> waiting = new ArrayList<>();

    Servers servers = new Servers(List.of(), Duration.ZERO);
    Instant usableUntil = Instant.MIN;
    Instant renewAt = Instant.MIN;
    boolean isAsking;

    /** Why it has no servers. Empty before the first verdict. */
    String fault = "";
  }

  /**
   * @param dnsServers none for the machine's own
   * @param local the address from which the next hops will be reached
   */
  public SipResolver(TimeSource time, List<InetSocketAddress> dnsServers, InetAddress local) {
    this.time = time;
    this.dnsServers = dnsServers;
    this.local = local;
    thread = time.newScheduler("dns");
  }

  /** At least one, best first. The result fails with a {@link Refusal}. */
  public CompletableFuture<List<NextHop>> resolve(Destination destination) {
    Optional<InetAddress> address = destination.address();
    if (address.isEmpty()) {
      return resolveName(destination);
    }
    Transport transport = destination.transport().orElse(Transport.UDP);
    int port = destination.port().orElse(transport.usualPort());
    return CompletableFuture.completedFuture(
        List.of(new NextHop(new InetSocketAddress(address.get(), port), transport)));
  }

  private synchronized CompletableFuture<List<NextHop>> resolveName(Destination destination) {
    Entry entry = renewed(Query.of(destination));
    CompletableFuture<List<NextHop>> result = new CompletableFuture<>();
    if (isUsable(entry) || (!entry.isAsking && !entry.fault.isEmpty())) {
      answer(entry, destination, result);
    } else if (entry.waiting.size() >= MAX_WAITING) {
      result.completeExceptionally(
          refusal("Too many requests wait for DNS to resolve " + destination.host() + "."));
    } else {
      entry.waiting.add(() -> answer(entry, destination, result));
    }
    return result;
  }

  /** Renews all that is known of the host. Call it often for a name that confers trust. */
  public synchronized void keepFresh(Destination destination) {
    if (destination.address().isEmpty()) {
      renewed(Query.of(destination));
      cache.getOrDefault(destination.host(), Map.of()).forEach(this::renewIfDue);
    }
  }

  /** Whether the host is that address, or now stands for it. It asks nobody. */
  public boolean isAt(Destination destination, InetAddress address) {
    return destination
        .address()
        .map(address::equals)
        .orElseGet(() -> hasServer(destination.host(), server -> server.address().equals(address)));
  }

  private synchronized boolean hasServer(String host, Predicate<Servers.Server> wanted) {
    return cache.getOrDefault(host, Map.of()).values().stream()
        .anyMatch(entry -> isUsable(entry) && entry.servers.all().stream().anyMatch(wanted));
  }

  /** The server did not answer, or answered 503. */
  public void markFailed(InetSocketAddress server) {
    failedUntil.put(server, time.instant().plus(PENALTY));
  }

  private Entry renewed(Query query) {
    Entry entry =
        cache
            .computeIfAbsent(query.host(), any -> new HashMap<>())
            .computeIfAbsent(query, any -> new Entry());
    if (cache.size() > MAX_NAMES) {
      cache.remove(cache.keySet().iterator().next());
    }
    renewIfDue(query, entry);
    return entry;
  }

  private void renewIfDue(Query query, Entry entry) {
    if (!entry.isAsking && !entry.renewAt.isAfter(time.instant())) {
      entry.isAsking = true;
      thread.execute(() -> ask(query, entry));
    }
  }

  /** An answer that comes too late for those who waited still serves those who come next. */
  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are stored.
  private void ask(Query query, Entry entry) {
    DnsLookup known = lookup;
    DnsLookup dns = known == null ? new DnsLookup(dnsServers, local, thread) : known;
    lookup = dns;
    String server = "The DNS server " + dns.servers();
    Scheduler.Timer limit =
        thread.after(
            WAIT_LIMIT,
            () -> failed(entry, server + " did not answer for " + query.host() + " in time."));
    dns.find(query)
        .whenCompleteAsync(
            (servers, failure) -> {
              limit.cancel();
              if (failure != null) {
                failed(entry, server + " gave no usable answer for " + query.host() + ".");
              } else {
                found(entry, servers, server + " knows no SIP server at " + query.host() + ".");
              }
            },
            thread);
  }

  private synchronized void found(Entry entry, Servers servers, String ifNone) {
    entry.servers = servers;
    entry.usableUntil = servers.all().isEmpty() ? Instant.MIN : time.instant().plus(STALE_LIMIT);
    Duration life = Collections.min(List.of(servers.timeToLive(), LONGEST_LIFE));
    settle(entry, ifNone, servers.all().isEmpty() ? Duration.ZERO : life);
  }

  private synchronized void failed(Entry entry, String why) {
    settle(entry, why, Duration.ZERO);
  }

  private void settle(Entry entry, String fault, Duration life) {
    entry.fault = fault;
    entry.isAsking = false;
    entry.renewAt = time.instant().plus(Collections.max(List.of(life, SHORTEST_LIFE)));
    List<Runnable> waiting = List.copyOf(entry.waiting);
    entry.waiting.clear();
    waiting.forEach(Runnable::run);
  }

  private boolean isUsable(Entry entry) {
    return entry.usableUntil.isAfter(time.instant());
  }

  private void answer(Entry entry, Destination wanted, CompletableFuture<List<NextHop>> result) {
    if (isUsable(entry)) {
      Instant now = time.instant();
      Map<NextHop, Boolean> hasFailed = new LinkedHashMap<>();
      for (NextHop hop : entry.servers.inOrder(wanted, ThreadLocalRandom.current())) {
        hasFailed.put(hop, failedUntil.get(hop.socket()).filter(now::isBefore).isPresent());
      }
      result.complete(
          hasFailed.entrySet().stream()
              .sorted(Map.Entry.comparingByValue())
              .map(Map.Entry::getKey)
              .toList());
    } else {
      result.completeExceptionally(refusal(entry.fault));
    }
  }

  private static Refusal refusal(String text) {
    return new Refusal(SipReason.NAME_NOT_RESOLVED, text);
  }

  @Override
  public void close() {
    thread.close();
    Optional.ofNullable(lookup).ifPresent(DnsLookup::close);
  }
}
