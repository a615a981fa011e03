package org.sallyport.sip.tls;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.sallyport.core.concurrent.Threads;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.transport.MessageReceiver;
import org.sallyport.sip.transport.StreamServer;
import org.sallyport.tls.Identity;

/** The TLS connections of a node. Give it to {@code SipNode.listenTls}, which also closes it. */
public final class TlsServer implements StreamServer {
  private static final Logger LOG = System.getLogger(TlsServer.class.getName());
  private static final int THREADS =
      Math.max(1, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));
  private static final int MAX_WAITING_TASKS = 8192;
  private static final int MAX_REMEMBERED = 40_000;

  /** Phones that connected together would otherwise all renegotiate together. */
  private static final int RENEWALS_PER_SWEEP = 50;

  private static final AtomicLong NUMBERS = new AtomicLong();

  private final Supplier<Identity> identity;
  private final Supplier<Settings> settings;
  private final InstantSource clock;
  private final TlsListener listener;
  private final TlsLimits limits;
  private final TlsConnectionLimiter limiter;
  private final Map<Flow, TlsConnection> connections = new ConcurrentHashMap<>();
  private final Set<InetAddress> cannotRenegotiate = ConcurrentHashMap.newKeySet();
  private final ThreadPoolExecutor handshakes = pool("tls-handshake", THREADS, MAX_WAITING_TASKS);
  private final ThreadPoolExecutor events = pool("tls-events", 1, Integer.MAX_VALUE);
  private TlsProfile profile;

  /**
   * @param identity asked for each new connection, which keeps the certificate that it began with
   */
  public TlsServer(
      Supplier<Identity> identity,
      Supplier<Settings> settings,
      InstantSource clock,
      TlsListener listener,
      TlsLimits limits) {
    this.identity = identity;
    this.settings = settings;
    this.clock = clock;
    this.listener = listener;
    this.limits = limits;
    limiter = new TlsConnectionLimiter(limits);
    profile = new TlsProfile(identity.get(), settings.get().get(SettingKeys.TLS_SESSION_LIFETIME));
    events.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
  }

  /** Empty unless that very connection is open. */
  public Optional<TlsSession> session(Flow flow) {
    return Optional.<TlsSession>ofNullable(connections.get(flow)).filter(TlsSession::isOpen);
  }

  public List<TlsSession> sessions() {
    return connections.values().stream()
        .filter(TlsSession::isOpen)
        .map(TlsSession.class::cast)
        .toList();
  }

  /** How many sockets there are, with those that are still opening or already closing. */
  public int connections() {
    return connections.size();
  }

  @Override
  public void accept(SocketChannel channel, Selector selector, MessageReceiver receiver)
      throws IOException {
    try {
      Flow flow =
          new Flow(
              Transport.TLS,
              (InetSocketAddress) channel.getLocalAddress(),
              (InetSocketAddress) channel.getRemoteAddress(),
              NUMBERS.incrementAndGet());
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
      SelectionKey key = channel.register(selector, SelectionKey.OP_READ);
      TlsProfile offered = profile();
      try {
        TlsConnectionLimiter.Permit permit = limiter.admit(flow.remote().getAddress());
        TlsConnection connection =
            new TlsConnection(
                flow,
                this,
                receiver,
                new TlsSocket(key),
                new RecordLayer(offered.newEngine()),
                permit);
        key.attach(connection);
        connections.put(flow, connection);
      } catch (Refusal tooMany) {
        receiver.dropped(flow, tooMany);
        new TlsSocket(key).close(true);
      }
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  @Override
  public void send(Flow flow, byte[] message, Runnable onFailure) {
    TlsConnection connection = connections.get(flow);
    if (connection == null) {
      onFailure.run();
    } else {
      connection.send(message, onFailure);
    }
  }

  @Override
  public void sweep() {
    Settings current = settings.get();
    Instant now = now();
    boolean demanding = current.get(SettingKeys.TLS_DEMAND_RENEGOTIATION);
    int renewals = 0;
    for (TlsConnection connection : connections.values()) {
      connection.expire(now, current);
      if (renewals < RENEWALS_PER_SWEEP
          && connection.needsNewKeys(now, current)
          && (demanding || !mayNotBeAsked(connection))) {
        renewals++;
        connection.renew(now);
      }
    }
  }

  @Override
  public void close() {
    connections.values().forEach(TlsConnection::abort);
    handshakes.shutdownNow();
    Threads.stop(events);
  }

  Instant now() {
    return clock.instant();
  }

  TlsLimits limits() {
    return limits;
  }

  void compute(Runnable work) throws Refusal {
    try {
      handshakes.execute(work);
    } catch (RejectedExecutionException e) {
      throw new Refusal(SipReason.OVERLOAD, "Too many TLS handshakes are waiting.");
    }
  }

  /**
   * Java ends a connection whose phone declines with an alert. Where policy would have let that
   * phone stay, the next best thing is not to ask its address again.
   */
  void cannotRenegotiate(Flow flow) {
    if (cannotRenegotiate.size() >= MAX_REMEMBERED) {
      cannotRenegotiate.clear();
    }
    cannotRenegotiate.add(flow.remote().getAddress());
  }

  void renewed(TlsSession session, HandshakeResult keys) {
    tell(() -> listener.renewed(session, keys));
  }

  void closed(TlsSession session) {
    tell(() -> listener.closed(session));
  }

  void forget(Flow flow) {
    connections.remove(flow);
  }

  private boolean mayNotBeAsked(TlsSession session) {
    return session.keys().isTls12()
        && cannotRenegotiate.contains(session.flow().remote().getAddress());
  }

  private TlsProfile profile() {
    Identity current = identity.get();
    if (!profile.presents(current)) {
      profile = new TlsProfile(current, settings.get().get(SettingKeys.TLS_SESSION_LIFETIME));
    }
    return profile;
  }

  private void tell(Runnable event) {
    events.execute(
        () -> {
          try {
            event.run();
          } catch (RuntimeException e) {
            LOG.log(Level.ERROR, "A TLS session's change could not be handled", e);
          }
        });
  }

  private static ThreadPoolExecutor pool(String name, int threads, int waiting) {
    return new ThreadPoolExecutor(
        threads,
        threads,
        0,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(waiting),
        work -> {
          Thread thread = new Thread(work, name);
          thread.setDaemon(true);
          thread.setContextClassLoader(TlsServer.class.getClassLoader());
          return thread;
        });
  }
}
