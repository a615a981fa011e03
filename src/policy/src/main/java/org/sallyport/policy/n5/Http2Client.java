package org.sallyport.policy.n5;

import io.undertow.UndertowOptions;
import io.undertow.client.ClientCallback;
import io.undertow.client.ClientConnection;
import io.undertow.client.http2.Http2PriorKnowledgeClientProvider;
import io.undertow.connector.ByteBufferPool;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.policy.PolicyFunction;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.policy.AnswerDeadline;
import org.xnio.IoUtils;
import org.xnio.OptionMap;
import org.xnio.Options;
import org.xnio.XnioIoThread;
import org.xnio.XnioWorker;

/**
 * One cleartext HTTP/2 connection with prior knowledge (RFC 9113 3.3). It connects in the
 * background, and again whenever it is lost.
 */
final class Http2Client {
  /** Under the 100 streams that a server should allow (RFC 9113 6.5.2). */
  static final int MAX_STREAMS = 64;

  static final int MAX_WAITING = 4096;

  private static final Logger LOG = System.getLogger(Http2Client.class.getName());
  private static final Duration CHECK = Duration.ofSeconds(1);

  private final InetSocketAddress server;
  private final String authority;
  private final XnioIoThread thread;
  private final ByteBufferPool buffers;
  private final TimeSource time;

  // Only the I/O thread uses these two.
  private final Queue<Http2Exchange> waiting = new ArrayDeque<>();
  private final Set<Http2Exchange> sent = new LinkedHashSet<>();

  private volatile @Nullable ClientConnection connection;
  private volatile boolean isConnecting;
  private volatile String failure = "it has not answered yet";

  /** The request has not left. */
  static final class NotSentException extends IOException {
    private static final long serialVersionUID = 1L;

    NotSentException(String why) {
      super(why);
    }
  }

  /**
   * @param server a name is looked up at each attempt to connect
   * @param dialler may block for that
   */
  Http2Client(
      InetSocketAddress server,
      XnioWorker worker,
      ByteBufferPool buffers,
      TimeSource time,
      Scheduler dialler) {
    this.server = server;
    this.buffers = buffers;
    this.time = time;
    authority =
        server.isUnresolved()
            ? server.getHostString() + ":" + server.getPort()
            : Addresses.hostPort(server);
    thread = worker.getIoThread();
    dialler.execute(this::check);
    dialler.every(CHECK, this::check);
  }

  /**
   * The result fails with an {@link IOException}, at the latest when the connection is given up.
   */
  CompletableFuture<HttpMessage.Response> send(HttpMessage.Request request) {
    Http2Exchange exchange = new Http2Exchange(request, time.nanoTime());
    try {
      thread.execute(() -> enqueue(exchange));
    } catch (RejectedExecutionException stopped) {
      exchange.failed(new NotSentException("the server is stopping"));
    }
    return exchange.result;
  }

  PeerStatus status() {
    boolean connected = open().isPresent();
    return new PeerStatus(authority, connected, connected ? "HTTP/2" : failure);
  }

  /** Ours and the server's, while there is a connection. */
  Optional<List<InetSocketAddress>> ends() {
    return open()
        .map(
            known ->
                List.of(
                    known.getLocalAddress(InetSocketAddress.class),
                    known.getPeerAddress(InetSocketAddress.class)));
  }

  private Optional<ClientConnection> open() {
    return Optional.ofNullable(connection).filter(ClientConnection::isOpen);
  }

  private void enqueue(Http2Exchange exchange) {
    if (waiting.size() >= MAX_WAITING) {
      exchange.failed(new NotSentException("too many requests wait for the PCF"));
    } else {
      waiting.add(exchange);
      sendWaiting();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Either outcome frees the stream.
  private void sendWaiting() {
    Optional<ClientConnection> open = open();
    while (!waiting.isEmpty()) {
      Http2Exchange next = waiting.element();
      if (open.isEmpty()) {
        waiting
            .remove()
            .failed(new NotSentException("the PCF at " + authority + " is not connected"));
      } else if (isOlder(next, PolicyFunction.TIMEOUT)) {
        waiting.remove().failed(new NotSentException("too many requests wait for the PCF"));
      } else if (sent.size() < MAX_STREAMS) {
        sent.add(waiting.remove());
        next.result.whenCompleteAsync(
            (response, fault) -> {
              sent.remove(next);
              sendWaiting();
            },
            thread);
        next.send(open.get(), authority);
      } else {
        return;
      }
    }
  }

  private boolean isOlder(Http2Exchange exchange, Duration age) {
    return time.nanoTime() - exchange.queuedNanos >= age.toNanos();
  }

  private void check() {
    thread.execute(this::giveUpIfStuck);
    if (open().isEmpty() && !isConnecting) {
      connect();
    }
  }

  /** A server that has lost power closes nothing. */
  private void giveUpIfStuck() {
    sendWaiting();
    if (sent.stream().anyMatch(exchange -> isOlder(exchange, AnswerDeadline.LATE_LIMIT))) {
      IoUtils.safeClose(connection);
      failSent();
    }
  }

  private void failSent() {
    List.copyOf(sent).forEach(exchange -> exchange.failed(new IOException("connection closed")));
  }

  private void connect() {
    InetSocketAddress resolved =
        server.isUnresolved()
            ? new InetSocketAddress(server.getHostString(), server.getPort())
            : server;
    if (resolved.isUnresolved()) {
      failure = "its name cannot be resolved";
      return;
    }
    isConnecting = true;
    new Http2PriorKnowledgeClientProvider()
        .connect(
            new ClientCallback<>() {
              @Override
              public void completed(ClientConnection made) {
                made.addCloseListener(any -> lost());
                connection = made;
                isConnecting = false;
                LOG.log(Level.INFO, () -> "The PCF at " + authority + " is connected.");
              }

              @Override
              public void failed(IOException e) {
                failure = String.valueOf(e.getMessage());
                isConnecting = false;
              }
            },
            URI.create("h2c-prior://" + Addresses.hostPort(resolved)),
            thread,
            null,
            buffers,
            OptionMap.builder()
                .set(Options.TCP_NODELAY, true)
                .set(Options.KEEP_ALIVE, true)
                .set(UndertowOptions.HTTP2_SETTINGS_ENABLE_PUSH, false)
                .getMap());
  }

  private void lost() {
    failure = "it has closed the connection";
    if (!thread.getWorker().isShutdown()) {
      LOG.log(
          Level.WARNING,
          () -> "The PCF at " + authority + " has gone away; dialling it until it is back.");
      thread.execute(this::failSent);
    }
  }
}
