package org.sallyport.diameter;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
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
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdiameter.api.ApplicationAlreadyUseException;
import org.jdiameter.api.ApplicationId;
import org.jdiameter.api.IllegalDiameterStateException;
import org.jdiameter.api.InternalException;
import org.jdiameter.api.MutablePeerTable;
import org.jdiameter.api.Network;
import org.jdiameter.api.OverloadException;
import org.jdiameter.api.Peer;
import org.jdiameter.api.PeerState;
import org.jdiameter.api.PeerTableListener;
import org.jdiameter.client.api.IAssembler;
import org.jdiameter.client.api.IMessage;
import org.jdiameter.client.api.controller.IPeer;
import org.jdiameter.client.api.io.TransportException;
import org.jdiameter.common.api.concurrent.IConcurrentFactory;
import org.jdiameter.server.impl.StackImpl;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.time.Scheduler;

/**
 * A jDiameter stack with one application. Messages go straight to a peer, and no jDiameter session
 * is made that would have to be released: an application keeps its own sessions, if it has any.
 */
final class Node<C extends Command> implements AutoCloseable {

  private static final Logger LOG = System.getLogger(Node.class.getName());

  private static final int NO_STATE_MAINTAINED = 1;
  private static final int MAX_PENDING = 4096;
  private static final int STOP_MS = 2000;

  private final StackImpl stack = new StackImpl();
  private final Set<PendingRequest<?>> pending = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean closed = new AtomicBoolean();

  private final AtomicLong sessions;
  private final Application<C> application;
  private final String threadPrefix;
  private final Scheduler scheduler;
  private final DiameterIdentity identity;
  private final Duration timeout;
  private final IAssembler parts;
  private final TcpTransport transport;
  private final MutablePeerTable peers;

  Node(
      Application<C> application,
      NodeConfiguration configuration,
      Duration timeout,
      RequestHandler<C> handler) {
    // RFC 6733 8.8: the time in the high half keeps Session-Ids apart across restarts.
    this.sessions = new AtomicLong(configuration.time().instant().getEpochSecond() << 32);
    this.application = application;
    this.threadPrefix = configuration.threadPrefix();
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
              applicationIds());
    } catch (IllegalDiameterStateException | InternalException | ApplicationAlreadyUseException e) {
      throw new IllegalStateException("jDiameter cannot be set up.", e);
    }
    this.scheduler = configuration.time().newScheduler(threadPrefix + "timer");
  }

  /** jDiameter matches a request by the AVP that names its application, vendor included. */
  private ApplicationId[] applicationIds() {
    ApplicationId ofVendor =
        ApplicationId.createByAuthAppId(application.vendor(), application.id());
    return application.hasVendorSpecificId()
        ? new ApplicationId[] {ofVendor}
        : new ApplicationId[] {ofVendor, ApplicationId.createByAuthAppId(application.id())};
  }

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
            failPendingRequests(peer);
          }
        });
    try {
      stack.start();
      scheduler.every(Duration.ofSeconds(1), transport::closeSlowConnections);
    } catch (IllegalDiameterStateException | InternalException e) {
      close();
      throw new IllegalStateException("jDiameter does not start.", e);
    } finally {
      ThreadLocals.dropAll(parts);
    }
  }

  void loopBackTo(Node<C> server, BooleanSupplier isOn) {
    transport.configuration().loopback().leadTo(server.transport, isOn);
  }

  void observeWith(MessageObserver observer) {
    transport.observer = observer;
  }

  void onDisconnectRequest(Consumer<DisconnectCause> listener) {
    transport.disconnectListener = listener;
  }

  /** Why the last attempt to connect failed. Empty if it did not. */
  String lastFailure() {
    return transport.lastFailure;
  }

  void reportTo(Journal journal) {
    transport.journal = journal;
  }

  private void refuse(IPeer peer, Fault fault, String text) {
    transport.journal.refused(transport.nameOf(peer), new Refusal(application.reason(fault), text));
  }

  List<IPeer> peers() {
    return peers.getPeerTable().stream().map(IPeer.class::cast).toList();
  }

  /** It ends with the node. */
  Scheduler scheduler() {
    return scheduler;
  }

  String newSessionId() {
    long session = sessions.incrementAndGet();
    return identity.host() + ";" + (session >>> 32) + ";" + (session & 0xffffffffL);
  }

  static boolean isOpen(IPeer peer) {
    return peer.isConnected() && peer.hasValidConnection();
  }

  /**
   * @param destination writes Destination-Realm, and any Destination-Host
   */
  <T> CompletableFuture<T> send(IPeer peer, Consumer<Avps> destination, Request<C, T> request) {
    if (pending.size() >= MAX_PENDING) {
      return DiameterException.failed(
          DiameterException.Kind.OVERLOADED,
          "Too many " + application.name() + " requests await their answers.");
    }
    IMessage message =
        transport.parser().createEmptyMessage(request.command().code(), application.id());
    message.setRequest(true);
    message.setProxiable(true);
    message.setHopByHopIdentifier(peer.getHopByHopIdentifier());
    Avps avps = new Avps(message.getAvps()).put(BaseAvp.SESSION_ID, request.sessionId());
    writeApplicationId(avps);
    writeOrigin(avps);
    destination.accept(avps);
    request.body().accept(avps);

    PendingRequest<T> sent =
        new PendingRequest<>(
            application.name(), peer, message, in -> read(peer, request.reader(), in), pending);
    sent.awaitAnswer(scheduler, timeout);
    try {
      if (!peer.sendMessage(message) || !isOpen(peer)) {
        sent.peerHasGone();
      }
    } catch (OverloadException e) {
      sent.fail(DiameterException.Kind.OVERLOADED, "peer does not keep up.");
    } catch (TransportException | InternalException e) {
      sent.fail(DiameterException.Kind.UNREACHABLE, "request cannot be sent.");
    }
    return sent.future;
  }

  private <T> T read(IPeer peer, Function<Avps, T> reader, Avps answer) {
    try {
      return reader.apply(answer);
    } catch (BadMessageException bad) {
      refuse(peer, Fault.MALFORMED, "Its answer is unusable: " + bad.getMessage() + ".");
      throw bad;
    }
  }

  private void writeApplicationId(Avps avps) {
    Avps parent =
        application.hasVendorSpecificId()
            ? avps.putGroup(BaseAvp.VENDOR_SPECIFIC_APPLICATION_ID)
                .put(BaseAvp.VENDOR_ID, application.vendor())
            : avps;
    parent.put(BaseAvp.AUTH_APPLICATION_ID, application.id());
  }

  private void writeOrigin(Avps avps) {
    if (!application.maintainsSessionState()) {
      avps.put(BaseAvp.AUTH_SESSION_STATE, NO_STATE_MAINTAINED);
    }
    avps.put(BaseAvp.ORIGIN_HOST, identity.host()).put(BaseAvp.ORIGIN_REALM, identity.realm());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are answered.
  private void serve(IMessage request, RequestHandler<C> handler) {
    CompletableFuture.completedFuture(commandOf(request))
        .thenCompose(
            command ->
                command.isPresent()
                    ? handler.handle(command.get(), Avps.ofRequest(request.getAvps(), application))
                    : CompletableFuture.completedFuture(Answer.of(Result.COMMAND_UNSUPPORTED)))
        .exceptionally(failure -> refusal(request.getPeer(), failure))
        .thenAccept(answer -> sendAnswer(request, answer));
  }

  private Optional<C> commandOf(IMessage request) {
    for (C command : application.commands()) {
      if (command.code() == request.getCommandCode()) {
        return Optional.of(command);
      }
    }
    return Optional.empty();
  }

  private Answer refusal(IPeer peer, Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause instanceof BadMessageException bad) {
      refuse(peer, Fault.MALFORMED, "Its request is refused: " + bad.getMessage() + ".");
      return bad.answer;
    }
    if (cause instanceof RejectedExecutionException) {
      refuse(
          peer, Fault.OVERLOAD, "Too many requests wait for the " + application.serverName() + ".");
      return Answer.of(Result.TOO_BUSY);
    }
    LOG.log(Level.ERROR, "A " + application.name() + " request could not be handled.", cause);
    return Answer.of(Result.UNABLE_TO_COMPLY);
  }

  private void sendAnswer(IMessage request, Answer answer) {
    try {
      IMessage message = (IMessage) request.createAnswer();
      message.setRequest(false);
      message.setReTransmitted(false);
      Avps avps = new Avps(message.getAvps());
      answer.result().write(application.vendor(), avps);
      writeOrigin(avps);
      answer.body().accept(avps);
      request.getPeer().sendMessage(message);
    } catch (OverloadException e) {
      refuse(request.getPeer(), Fault.OVERLOAD, "Too many answers wait to be sent to it.");
    } catch (TransportException | InternalException | RuntimeException e) {
      LOG.log(Level.WARNING, "A " + application.name() + " answer could not be sent.", e);
    }
  }

  private void watch(Peer peer) {
    peer.addPeerStateListener(
        (before, after) -> {
          if (before == PeerState.OKAY) {
            failPendingRequests(peer);
          }
        });
  }

  private void failPendingRequests(Peer peer) {
    for (PendingRequest<?> request : pending) {
      if (request.peer.equals(peer)) {
        request.peerHasGone();
      }
    }
  }

  /** Sends each peer a DPR (RFC 6733 5.4), then ends every socket and thread. */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    IConcurrentFactory threads = stack.getConcurrentFactory();
    List<ScheduledExecutorService> timers = List.copyOf(threads.getScheduledExecutorServices());
    try {
      stack.stop(STOP_MS, TimeUnit.MILLISECONDS, org.jdiameter.api.DisconnectCause.REBOOTING);
    } catch (IllegalDiameterStateException | InternalException e) {
      LOG.log(Level.DEBUG, "A Diameter peer did not take its leave in time.", e);
    }
    transport.closeAll();
    threads.shutdownAllNow();
    scheduler.close();
    DiameterException shutdown =
        new DiameterException(
            DiameterException.Kind.UNREACHABLE, application.name() + " is shutting down.");
    pending.forEach(request -> request.fail(shutdown));
    try {
      for (Thread thread : threads.getThreads()) {
        // The group also has any thread that a callback happened to start. Those are not ours to
        // end.
        if (thread != null
            && (thread.getName().startsWith(threadPrefix) || thread.getName().startsWith("FSM-"))) {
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
