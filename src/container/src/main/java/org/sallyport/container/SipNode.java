package org.sallyport.container;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiPredicate;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.annotation.SipApplication;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Journal;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.overload.OverloadControl;
import org.sallyport.sip.tls.TlsServer;
import org.sallyport.sip.transaction.MessageObserver;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transaction.TransactionLayer;
import org.sallyport.sip.transport.LoopbackTransport;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.SigcompPolicy;
import org.sallyport.sip.transport.StreamClient;
import org.sallyport.sip.transport.TransportPolicy;
import org.sallyport.tls.NodeTls;

/**
 * One CSCF: a servlet, a Restcomm dispatcher of its own, a transport policy, and the transactions
 * and sockets below them.
 */
public final class SipNode implements AutoCloseable {
  private final RestcommContainer container;
  private final TransactionLayer transactions;

  /** Deploys the main servlet of an application that annotations declare (JSR 289 18). */
  public SipNode(SipThreads threads, SipServlet servlet, TransportPolicy policy, Journal journal)
      throws IOException {
    this(applicationOf(servlet.getClass()), threads, servlet, policy, journal);
  }

  /** Initialises the servlet. Nothing arrives until {@link #listen}. */
  SipNode(
      String name, SipThreads threads, SipServlet servlet, TransportPolicy policy, Journal journal)
      throws IOException {
    container = new RestcommContainer(name, servlet);
    try {
      transactions = new TransactionLayer(name, threads, policy, container, journal);
    } catch (IOException e) {
      container.close();
      throw e;
    }
  }

  private static String applicationOf(Class<?> type) {
    SipApplication application = type.getPackage().getAnnotation(SipApplication.class);
    var servlet = type.getAnnotation(javax.servlet.sip.annotation.SipServlet.class);
    if (application == null
        || servlet == null
        || !application.mainServlet().equals(servlet.name())) {
      throw new IllegalArgumentException(
          type.getName() + " is not the @SipServlet that its package's @SipApplication names");
    }
    return application.name();
  }

  /**
   * The error names the address and port. A TCP port that is listened on is never connected from.
   */
  public void listen(InetSocketAddress local, Transport... transports) throws IOException {
    for (Transport transport : transports) {
      transactions.transport().listen(local, transport);
    }
  }

  /** Listens on UDP and TCP, and for the other nodes of the process. */
  public void listenInCore(InetSocketAddress local, LoopbackTransport loopback) throws IOException {
    listen(local, Transport.UDP, Transport.TCP);
    transactions.transport().attach(local, loopback);
  }

  /**
   * Accepts TLS. Call it for each address, with the same server. A TLS flow names one connection,
   * so none is ever opened for it.
   */
  public void listenTls(InetSocketAddress local, TlsServer server) throws IOException {
    transactions.transport().listenTls(local, server);
  }

  /**
   * Sends a request of the node's own, other than INVITE, by its Route or else its Request-URI. The
   * node adds Via.
   *
   * @return the final response; one made here if none came
   */
  public CompletableFuture<SipMessage> send(SipMessage request) {
    return transactions.originate(request);
  }

  /** The same on a channel that the node knows, such as a phone's, whatever the request names. */
  public CompletableFuture<SipMessage> send(SipMessage request, PeerChannel channel) {
    return transactions.originate(request, channel);
  }

  /** The one thread that handles the messages with this Call-ID. */
  public Executor threadOf(String callId) {
    return transactions.threadOf(callId);
  }

  /** Resets the TCP connection between these two, if there is one, before it returns. */
  public void disconnect(InetSocketAddress local, InetSocketAddress remote) {
    transactions.transport().disconnect(new Flow(Transport.TCP, local, remote));
  }

  /** Resets the connections that it has opened to the host. Unanswered requests are sent again. */
  public void disconnectFrom(InetAddress host) {
    transactions.transport().disconnectFrom(host);
  }

  /** For a node that unauthenticated senders can reach. Call it before {@link #listen}. */
  public void admitBy(OverloadControl overload, int connectionsPerAddress) {
    transactions.admitBy(overload);
    transactions.transport().limitPerAddress(connectionsPerAddress);
  }

  /** Call it before {@link #listen}. */
  public void protectBy(NodeTls betweenNodes) {
    transactions.transport().protectBy(betweenNodes);
  }

  /** It sees each message first, and drops it by returning false. It may block. */
  public void screenBy(BiPredicate<SipMessage, Flow> screen) {
    transactions.screenBy(screen);
  }

  /** Resets a connection that the peer had with the last machine to hold our address. */
  public void resetStale(Flow connection) {
    transactions.transport().resetStale(connection);
  }

  /** Lets it open TLS connections. It closes the client. */
  public void connectTlsBy(StreamClient client) {
    transactions.transport().connectTlsBy(client);
  }

  /** Turns SigComp on. Call it before {@link #listen}. */
  public void compressBy(SigcompPolicy compression) {
    transactions.transport().compressBy(compression);
  }

  public void observeBy(MessageObserver observer) {
    transactions.observeBy(observer);
  }

  /** How many application sessions Restcomm holds: one for each unfinished request. */
  public int sessions() {
    return container.sessions();
  }

  public int transactions() {
    return container.transactions();
  }

  @Override
  public void close() {
    transactions.close();
    container.close();
  }
}
