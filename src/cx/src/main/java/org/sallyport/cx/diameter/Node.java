package org.sallyport.cx.diameter;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdiameter.api.ApplicationAlreadyUseException;
import org.jdiameter.api.ApplicationId;
import org.jdiameter.api.DisconnectCause;
import org.jdiameter.api.IllegalDiameterStateException;
import org.jdiameter.api.InternalException;
import org.jdiameter.api.MutablePeerTable;
import org.jdiameter.api.Network;
import org.jdiameter.api.OverloadException;
import org.jdiameter.api.Peer;
import org.jdiameter.api.PeerState;
import org.jdiameter.api.PeerTableListener;
import org.jdiameter.api.Request;
import org.jdiameter.client.api.IAssembler;
import org.jdiameter.client.api.IMessage;
import org.jdiameter.client.api.controller.IPeer;
import org.jdiameter.client.api.io.TransportException;
import org.jdiameter.common.api.concurrent.IConcurrentFactory;
import org.jdiameter.server.impl.StackImpl;
import org.sallyport.core.history.History;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.cx.CxException;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.DiameterIdentity;

/**
 * A jDiameter stack that speaks Cx. Cx keeps no session state (TS 29.229 5.3), so messages go
 * straight to a peer, and no jDiameter session is made that would have to be released.
 */
final class Node implements AutoCloseable {
  /** Answers a peer's request. It runs on the peer's one thread, so it must not block. */
  interface Handler {
    CompletableFuture<Reply> handle(Command command, Avps request);
  }

  private static final Logger LOG = System.getLogger(Node.class.getName());
  private static final long CX = 16777216;
  private static final int NO_STATE_MAINTAINED = 1;
  private static final int MAX_OPEN = 4096;
  private static final int STOP_MS = 2000;

  private final StackImpl stack = new StackImpl();
  private final Set<Exchange<?>> open = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean closed = new AtomicBoolean();

  /** RFC 6733 8.8: the time in the high half keeps Session-Ids apart across restarts. */
  private final AtomicLong sessions = new AtomicLong(Instant.now().getEpochSecond() << 32);

  private final DiameterIdentity identity;
  private final Duration timeout;
  private final IAssembler parts;
  private final TcpTransport transport;
  private final MutablePeerTable peers;

  Node(NodeConfiguration configuration, Duration timeout, Handler handler) {
    this.identity = configuration.identity();
    this.timeout = timeout;
    try {
      stack.init(configuration);
      parts = stack.getAssemblerFacility();
      transport = parts.getComponentInstance(TcpTransport.class);
      peers = stack.unwrap(MutablePeerTable.class);
      stack
          .unwrap(Network.class)
          .addNetworkReqListener(
              request -> {
                serve((IMessage) request, handler);
                return null;
              },
              ApplicationId.createByAuthAppId(CxAvp.VENDOR_3GPP, CX));
    } catch (IllegalDiameterStateException | InternalException | ApplicationAlreadyUseException e) {
      throw new IllegalStateException("jDiameter cannot be set up.", e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The timer ends with the node.
  void start() {
    peers.getPeerTable().forEach(this::watch);
    peers.setPeerTableListener(
        new PeerTableListener() {
          @Override
          public void peerAccepted(Peer peer) {
            watch(peer);
          }

          @Override
          public void peerRemoved(Peer peer) {
            abandon(peer);
          }
        });
    try {
      stack.start();
      timer().scheduleWithFixedDelay(transport::closeSlowConnections, 1, 1, TimeUnit.SECONDS);
    } catch (IllegalDiameterStateException | InternalException e) {
      close();
      throw new IllegalStateException("jDiameter does not start.", e);
    } finally {
      ThreadLocals.dropAll(parts);
    }
  }

  void recordIn(History history) {
    transport.recorder = Optional.of(new CxRecorder(history));
  }

  void reportTo(Journal journal) {
    transport.journal = journal;
  }

  private void refuse(IPeer peer, CxReason reason, String text) {
    transport.journal.refused(transport.nameOf(peer), new Refusal(reason, text));
  }

  List<IPeer> peers() {
    return peers.getPeerTable().stream().map(IPeer.class::cast).toList();
  }

  ScheduledExecutorService timer() {
    return stack.getScheduledFacility();
  }

  /** A thread that {@link #close} waits for. */
  Thread thread(String name, Runnable work) {
    return stack.getConcurrentFactory().getThread(name, work);
  }

  static boolean isOpen(IPeer peer) {
    return peer.isConnected() && peer.hasValidConnection();
  }

  static <T> CompletableFuture<T> failed(CxException.Kind kind, String message) {
    return CompletableFuture.failedFuture(new CxException(kind, message));
  }

  /**
   * @param body writes the destination and the command's own AVPs
   */
  <T> CompletableFuture<T> ask(
      IPeer peer, Command command, Consumer<Avps> body, Function<Avps, T> reader) {
    if (open.size() >= MAX_OPEN) {
      return failed(CxException.Kind.OVERLOADED, "Too many Cx requests await their answers.");
    }
    IMessage request = transport.parser().createEmptyMessage(command.code, CX);
    request.setRequest(true);
    request.setProxiable(true);
    request.setHopByHopIdentifier(peer.getHopByHopIdentifier());
    long session = sessions.incrementAndGet();
    String sessionId = identity.host() + ";" + (session >>> 32) + ";" + (session & 0xffffffffL);
    Avps avps = new Avps(request.getAvps()).put(CxAvp.SESSION_ID, sessionId);
    avps.putGroup(CxAvp.VENDOR_SPECIFIC_APPLICATION_ID)
        .put(CxAvp.VENDOR_ID, CxAvp.VENDOR_3GPP)
        .put(CxAvp.AUTH_APPLICATION_ID, CX);
    body.accept(sign(avps));

    Exchange<T> exchange = new Exchange<>(peer, request, in -> read(peer, reader, in), open);
    open.add(exchange);
    request.setListener(exchange);
    request.setPeer(peer);
    peer.addMessage(request);
    try {
      request.createTimer(timer(), timeout.toMillis(), TimeUnit.MILLISECONDS);
      if (!peer.sendMessage(request) || !isOpen(peer)) {
        exchange.fail(CxException.Kind.UNREACHABLE, "The Cx peer has gone away.");
      }
    } catch (OverloadException e) {
      exchange.fail(CxException.Kind.OVERLOADED, "The Cx peer does not keep up.");
    } catch (TransportException | InternalException | RejectedExecutionException e) {
      exchange.fail(CxException.Kind.UNREACHABLE, "The Cx request cannot be sent.");
    }
    return exchange.future;
  }

  private <T> T read(IPeer peer, Function<Avps, T> reader, Avps answer) {
    try {
      return reader.apply(answer);
    } catch (BadMessageException bad) {
      refuse(peer, CxReason.CX_MALFORMED, "Its answer is unusable: " + bad.getMessage() + ".");
      throw bad;
    }
  }

  private Avps sign(Avps avps) {
    return avps.put(CxAvp.AUTH_SESSION_STATE, NO_STATE_MAINTAINED)
        .put(CxAvp.ORIGIN_HOST, identity.host())
        .put(CxAvp.ORIGIN_REALM, identity.realm());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are answered.
  private void serve(IMessage request, Handler handler) {
    CompletableFuture.completedFuture(Command.of(request.getCommandCode()))
        .thenCompose(
            command ->
                command.isPresent()
                    ? handler.handle(command.get(), new Avps(request.getAvps()))
                    : CompletableFuture.completedFuture(Answers.of(CxResult.COMMAND_UNSUPPORTED)))
        .exceptionally(failure -> refusal(request.getPeer(), failure))
        .thenAccept(reply -> answer(request, reply));
  }

  private Reply refusal(IPeer peer, Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause instanceof BadMessageException bad) {
      refuse(peer, CxReason.CX_MALFORMED, "Its request is refused: " + bad.getMessage() + ".");
      return Answers.of(bad.result);
    }
    if (cause instanceof RejectedExecutionException) {
      refuse(peer, CxReason.CX_OVERLOAD, "Too many requests wait for the HSS.");
      return Answers.of(CxResult.TOO_BUSY);
    }
    LOG.log(Level.ERROR, "A Cx request could not be handled.", cause);
    return Answers.of(CxResult.UNABLE_TO_COMPLY);
  }

  private void answer(IMessage request, Reply reply) {
    try {
      IMessage answer = (IMessage) ((Request) request).createAnswer();
      answer.setRequest(false);
      answer.setReTransmitted(false);
      Avps avps = new Avps(answer.getAvps());
      Answers.writeResult(reply.result(), avps);
      reply.body().accept(sign(avps));
      request.getPeer().sendMessage(answer);
    } catch (OverloadException e) {
      refuse(request.getPeer(), CxReason.CX_OVERLOAD, "Too many answers wait to be sent to it.");
    } catch (TransportException | InternalException | RuntimeException e) {
      LOG.log(Level.WARNING, "A Cx answer could not be sent.", e);
    }
  }

  private void watch(Peer peer) {
    peer.addPeerStateListener(
        (before, after) -> {
          if (before == PeerState.OKAY) {
            abandon(peer);
          }
        });
  }

  private void abandon(Peer peer) {
    for (Exchange<?> exchange : open) {
      if (exchange.peer.equals(peer)) {
        exchange.fail(CxException.Kind.UNREACHABLE, "The Cx peer has gone away.");
      }
    }
  }

  /** Takes leave of each peer, then ends every socket and thread. */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    IConcurrentFactory threads = stack.getConcurrentFactory();
    List<ScheduledExecutorService> timers = List.copyOf(threads.getScheduledExecutorServices());
    try {
      stack.stop(STOP_MS, TimeUnit.MILLISECONDS, DisconnectCause.REBOOTING);
    } catch (IllegalDiameterStateException | InternalException e) {
      LOG.log(Level.DEBUG, "A Diameter peer did not take its leave in time.", e);
    }
    transport.closeAll();
    threads.shutdownAllNow();
    open.forEach(exchange -> exchange.fail(CxException.Kind.UNREACHABLE, "Cx is shutting down."));
    try {
      for (Thread thread : threads.getThreads()) {
        // The group also has any thread that a callback happened to start. Those are not ours to
        // end.
        if (thread != null && thread.getName().matches("(cx|FSM)-.*")) {
          thread.interrupt();
          thread.join(STOP_MS);
        }
      }
      for (ScheduledExecutorService each : timers) {
        each.awaitTermination(STOP_MS, TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    stack.destroy();
    ThreadLocals.dropAll(parts);
  }
}
