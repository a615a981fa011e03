package org.sallyport.sip.tls;

import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.sallyport.core.concurrent.Threads;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.transport.MessageReceiver;
import org.sallyport.sip.transport.StreamClient;
import org.sallyport.sip.transport.StreamFramer;

/**
 * TLS towards next hops, whose certificate must be from a trusted CA and for the host that the
 * operator has named (RFC 5922 7.3). The settings bound their number, so each connection has two
 * threads.
 */
public final class TlsClient implements StreamClient {
  private static final Logger LOG = System.getLogger(TlsClient.class.getName());
  private static final Duration HANDSHAKE_LIMIT = Duration.ofSeconds(4);
  private static final int MAX_UNSENT = 1024;

  private final Function<InetAddress, Optional<String>> names;
  private final Trust trust;
  private final Map<Flow, Connection> connections = new ConcurrentHashMap<>();
  private final BoundedMap<NextHop, String> faults = new BoundedMap<>(MAX_UNSENT);

  /** The CAs in force. */
  @FunctionalInterface
  public interface Trust {
    SSLSocketFactory sockets() throws IOException;
  }

  private record Unsent(ByteBuffer octets, Runnable onFailure) {}

  /**
   * @param names the host that the certificate at an address must be for
   */
  public TlsClient(Function<InetAddress, Optional<String>> names, Trust trust) {
    this.names = names;
    this.trust = trust;
  }

  /** Why the latest handshake with the hop failed, if it did. */
  public Optional<String> fault(NextHop hop) {
    return faults.get(hop);
  }

  @Override
  public synchronized void send(
      Flow flow, byte[] message, MessageReceiver receiver, Runnable onFailure) {
    Optional<String> name = names.apply(flow.remote().getAddress());
    if (name.isEmpty()
        || !connections
            .computeIfAbsent(flow, any -> new Connection(flow, name.get(), receiver).start())
            .unsent
            .offer(new Unsent(ByteBuffer.wrap(message), onFailure))) {
      onFailure.run();
    }
  }

  private synchronized void forget(Connection connection) {
    connections.remove(connection.flow, connection);
  }

  @Override
  public void close() {
    connections.values().forEach(Connection::close);
  }

  private final class Connection {
    private final Flow flow;
    private final String name;
    private final MessageReceiver receiver;
    private final BlockingQueue<Unsent> unsent = new ArrayBlockingQueue<>(MAX_UNSENT);
    private final Socket socket = new Socket();
    private final Thread writer = Threads.named("hop-tls-out").newThread(this::write);

    Connection(Flow flow, String name, MessageReceiver receiver) {
      this.flow = flow;
      this.name = name.replaceAll("[\\[\\]]", "");
      this.receiver = receiver;
    }

    Connection start() {
      writer.start();
      return this;
    }

    private void write() {
      Runnable onFailure = () -> {};
      try {
        SSLSocket secured = open();
        Threads.named("hop-tls-in").newThread(() -> read(secured)).start();
        while (!socket.isClosed()) {
          Unsent next = unsent.take();
          onFailure = next.onFailure();
          secured.getOutputStream().write(next.octets().array());
          onFailure = () -> {};
        }
      } catch (IOException | InterruptedException ended) {
        onFailure.run();
      } finally {
        close();
        unsent.forEach(message -> message.onFailure().run());
      }
    }

    private SSLSocket open() throws IOException {
      NextHop hop = new NextHop(flow.remote(), Transport.TLS);
      faults.remove(hop);
      socket.bind(flow.local());
      socket.setTcpNoDelay(true);
      socket.setKeepAlive(true);
      socket.connect(flow.remote(), (int) HANDSHAKE_LIMIT.toMillis());
      try {
        SSLSocket secured =
            (SSLSocket) trust.sockets().createSocket(socket, name, flow.remote().getPort(), true);
        SSLParameters parameters = secured.getSSLParameters();
        parameters.setProtocols(new String[] {"TLSv1.3", "TLSv1.2"});
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secured.setSSLParameters(parameters);
        secured.setSoTimeout((int) HANDSHAKE_LIMIT.toMillis());
        secured.startHandshake();
        secured.setSoTimeout(0);
        return secured;
      } catch (IOException e) {
        faults.put(hop, describe(e));
        throw e;
      }
    }

    private String describe(IOException failure) {
      Throwable root = failure;
      while (root.getCause() != null) {
        root = root.getCause();
      }
      return (failure instanceof SSLException && failure.getCause() instanceof CertificateException
              ? "its certificate is not trusted for " + name + ": "
              : "the handshake failed: ")
          + root.getMessage();
    }

    private void read(SSLSocket secured) {
      StreamFramer framer = new StreamFramer();
      byte[] buffer = new byte[16 * 1024];
      try {
        InputStream in = secured.getInputStream();
        for (int length = in.read(buffer); length > 0; length = in.read(buffer)) {
          framer
              .feed(ByteBuffer.wrap(buffer, 0, length))
              .forEach(message -> receiver.received(message, flow));
        }
      } catch (Refusal notSip) {
        receiver.dropped(flow, notSip);
      } catch (IOException e) {
        LOG.log(Level.DEBUG, "A connection has ended", e);
      } finally {
        close();
      }
    }

    void close() {
      forget(this);
      writer.interrupt();
      try {
        socket.close();
      } catch (IOException e) {
        LOG.log(Level.DEBUG, "A connection did not close", e);
      }
    }
  }
}
