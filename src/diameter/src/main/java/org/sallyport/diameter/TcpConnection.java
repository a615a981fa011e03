package org.sallyport.diameter;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jdiameter.api.Avp;
import org.jdiameter.api.AvpDataException;
import org.jdiameter.api.Message;
import org.jdiameter.api.ResultCode;
import org.jdiameter.client.api.IMessage;
import org.jdiameter.client.api.io.IConnection;
import org.jdiameter.client.api.io.IConnectionListener;
import org.jdiameter.client.api.io.TransportError;
import org.jdiameter.client.api.io.TransportException;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.time.TimeSource;

/**
 * One Diameter connection. jDiameter's own asks DNS for each peer's name, traces whole messages
 * with their keys, accepts any length, leaves Nagle's delay on and connects without a time limit.
 */
final class TcpConnection implements IConnection {
  private static final Logger LOG = System.getLogger(TcpConnection.class.getName());
  private static final int CONNECT_TIMEOUT_MS = 2000;

  private final long created;
  private final List<IConnectionListener> listeners = new CopyOnWriteArrayList<>();
  private final Object writing = new Object();
  private final Deadline receiving;
  private final Deadline sending;
  private final TcpTransport transport;
  private final Application<?> application;
  private final Frames frames;
  private final InetSocketAddress remote;
  private final String key;
  private final boolean accepted;
  private volatile Socket socket;

  /** The socket, or the TLS on it. */
  private volatile Socket stream;

  /** Kept, since asking the socket is a system call. */
  private volatile @Nullable SocketAddress local;

  private volatile @Nullable SocketAddress connectedTo;

  /**
   * @param socket connected if the peer is the initiator; else unconnected
   */
  TcpConnection(TcpTransport transport, InetSocketAddress remote, Socket socket) {
    this.transport = transport;
    this.remote = remote;
    this.key = "aaa://" + text(remote);
    this.accepted = socket.isConnected();
    this.application = transport.configuration().application();
    this.frames =
        new Frames(
            application,
            accepted ? application.maxOctetsToServer() : application.maxOctetsToClient());
    TimeSource time = transport.configuration().time();
    this.created = time.millis();
    this.receiving = new Deadline(time);
    this.sending = new Deadline(time);
    this.socket = socket;
    this.stream = socket;
    this.local = socket.getLocalSocketAddress();
    this.connectedTo = socket.getRemoteSocketAddress();
  }

  static String host(InetSocketAddress peer) {
    return peer.isUnresolved() ? peer.getHostString() : Addresses.text(peer.getAddress());
  }

  static String text(InetSocketAddress peer) {
    return peer.isUnresolved()
        ? peer.getHostString() + ":" + peer.getPort()
        : Addresses.hostPort(peer);
  }

  @Override
  public void connect() throws TransportException {
    disconnect();
    try {
      openSocket();
    } catch (IOException e) {
      logFailure(
          e instanceof UnknownHostException
              ? "its name is not known"
              : String.valueOf(e.getMessage()));
      throw new TransportException("Cannot connect to " + key, TransportError.NetWorkError, e);
    }
    listeners.forEach(listener -> listener.connectionOpened(key));
    startReading();
  }

  /** Tries each address that the peer has now. */
  private void openSocket() throws IOException {
    List<InetAddress> addresses =
        remote.isUnresolved()
            ? List.of(InetAddress.getAllByName(remote.getHostString()))
            : List.of(remote.getAddress());
    IOException failure = new UnknownHostException();
    for (InetAddress address : addresses) {
      InetSocketAddress target = new InetSocketAddress(address, remote.getPort());
      Socket fresh = new Socket();
      socket = fresh;
      try {
        transport.track(fresh);
        Optional<InetAddress> source = transport.sourceFor(target);
        if (source.isPresent()) {
          fresh.bind(new InetSocketAddress(source.get(), 0));
        }
        fresh.connect(target, CONNECT_TIMEOUT_MS);
        stream = transport.configuration().protection().over(fresh, false);
        local = fresh.getLocalSocketAddress();
        connectedTo = target;
        return;
      } catch (IOException e) {
        transport.close(fresh);
        failure = e;
      }
    }
    throw failure;
  }

  /** Once for each cause, since we try to connect twice a second. */
  private void logFailure(String cause) {
    if (!cause.equals(transport.lastFailure)) {
      transport.lastFailure = cause;
      LOG.log(
          Level.INFO,
          () ->
              "No "
                  + application.name()
                  + " with "
                  + key
                  + " yet: "
                  + cause
                  + ". Dialling it again.");
    }
  }

  /** jDiameter takes a failed CEA for a success if it lacks Vendor-Id, as error answers do. */
  private void requireSuccessfulCea(IMessage answer) throws IOException {
    long result = new Avps(answer.getAvps()).get(BaseAvp.RESULT_CODE, Avps::number);
    if (result != ResultCode.SUCCESS) {
      logFailure("it refuses us with Result-Code " + result + "; name us among its peers");
      throw new IOException("The capabilities exchange failed");
    }
    transport.lastFailure = "";
  }

  void startReading() {
    Socket current = socket;
    receiving.stop();
    if (accepted) {
      // Until its CER has come, no peer's watchdog looks after the connection.
      receiving.start();
    }
    transport.watch(this);
    transport.spawn("reader", () -> read(current));
  }

  /** Closes the connection if the peer keeps us waiting. The watchdog of RFC 3539 does the rest. */
  void closeIfSlow() {
    boolean notReading = sending.hasPassed();
    if ((notReading || receiving.hasPassed()) && isConnected()) {
      String fault = notReading ? "read nothing that we sent" : "sent no whole Diameter message";
      refuse(
          new Refusal(
              application.reason(Fault.SLOW_PEER),
              "It " + fault + " in " + Deadline.LIMIT.toSeconds() + " s."));
      disconnect();
    }
  }

  private void refuse(Refusal refusal) {
    transport.journal.refused(host(remote), refusal);
  }

  private void read(Socket from) {
    try {
      from.setTcpNoDelay(true);
      from.setKeepAlive(true);
      if (accepted) {
        protect(from);
      }
      DataInputStream in = new DataInputStream(new BufferedInputStream(stream.getInputStream()));
      boolean awaitsCer = accepted;
      while (!from.isClosed()) {
        byte[] octets = next(in);
        IMessage message = decode(octets);
        if (awaitsCer && !(isCapabilitiesExchange(message) && message.isRequest())) {
          throw new Refusal(
              application.reason(Fault.MALFORMED), "Its first message is no CER (RFC 6733 5.6.1).");
        }
        awaitsCer = false;
        if (isCapabilitiesExchange(message) && !message.isRequest()) {
          requireSuccessfulCea(message);
        }
        deliver(message);
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, () -> "The connection with " + key + " ended: " + e);
    } catch (Refusal refusal) {
      refuse(refusal);
    } catch (AvpDataException | RuntimeException e) {
      refuse(frames.notDiameter());
    } finally {
      transport.close(from);
      if (from.equals(socket)) {
        receiving.stop();
        listeners.forEach(listener -> listener.connectionClosed(key, List.of()));
      }
    }
  }

  private IMessage decode(byte[] octets) throws AvpDataException {
    observe(octets, connectedTo, local);
    return transport.parser().createMessage(octets);
  }

  private void deliver(IMessage message) {
    if (message.isRequest()) {
      inspectRequest(message);
    }
    // A copy is walked, as the listener that takes a CER hands the connection to another.
    for (IConnectionListener listener : listeners) {
      listener.messageReceived(key, message);
    }
  }

  /** Null if the message must take the socket. */
  @Nullable TcpConnection farEndFor(IMessage message) {
    return message.getHeaderApplicationId() == application.id()
        ? transport.configuration().loopback().farEnd(this)
        : null;
  }

  /** Whether both are connected, and the two ends of one TCP connection. */
  boolean isJoinedTo(TcpConnection other) {
    return isConnected()
        && other.isConnected()
        && Objects.equals(local, other.connectedTo)
        && Objects.equals(connectedTo, other.local);
  }

  private void protect(Socket connected) throws Refusal {
    try {
      stream = transport.configuration().protection().over(connected, true);
    } catch (IOException e) {
      throw new Refusal(application.reason(Fault.MALFORMED), e.getMessage() + ".");
    }
  }

  private void inspectRequest(IMessage request) {
    if (request.getCommandCode() == Message.DISCONNECT_PEER_REQUEST) {
      transport.disconnectListener.accept(causeOf(request));
    } else if (request.getApplicationId() == application.id()) {
      transport.configuration().destination().normalise(request);
    }
  }

  /** A peer that gives no cause that we know has at least not promised to be back. */
  private static DisconnectCause causeOf(IMessage dpr) {
    try {
      return new Avps(dpr.getAvps())
          .get(BaseAvp.DISCONNECT_CAUSE, Avps.oneOf(DisconnectCause.values()));
    } catch (BadMessageException unreadable) {
      return DisconnectCause.BUSY;
    }
  }

  private byte[] next(DataInputStream in) throws IOException, Refusal {
    int version = in.readUnsignedByte();
    if (accepted) {
      // While a peer takes no answers, we take no requests, so that neither pile up here. Only
      // the server does this: two ends that both did would wait for each other.
      synchronized (writing) {
        receiving.start();
      }
    } else {
      receiving.start();
    }
    byte[] message = frames.read(version, in);
    receiving.stop();
    return message;
  }

  private void observe(byte[] message, @Nullable SocketAddress from, @Nullable SocketAddress to) {
    if (from instanceof InetSocketAddress source && to instanceof InetSocketAddress destination) {
      transport.observer.observe(message, source, destination);
    }
  }

  private static boolean isCapabilitiesExchange(IMessage message) {
    return message.getCommandCode() == Message.CAPABILITIES_EXCHANGE_REQUEST;
  }

  @Override
  public void sendMessage(IMessage message) throws TransportException {
    if (isCapabilitiesExchange(message) && message.isRequest()) {
      // Only now is it known which of our addresses reaches the peer.
      message.getAvps().removeAvp(Avp.HOST_IP_ADDRESS);
      message.getAvps().insertAvp(2, Avp.HOST_IP_ADDRESS, socket.getLocalAddress(), true, false);
    }
    try {
      byte[] octets = MessageEncoder.encode(message);
      observe(octets, local, connectedTo);
      TcpConnection far = farEndFor(message);
      // One that is too large takes the socket, and is refused there.
      if (far != null && far.frames.allows(octets)) {
        far.deliver(far.decode(octets));
        return;
      }
      synchronized (writing) {
        sending.start();
        try {
          stream.getOutputStream().write(octets);
        } finally {
          sending.stop();
        }
      }
    } catch (IOException | AvpDataException e) {
      throw new TransportException("Cannot send to " + key, TransportError.FailedSendMessage, e);
    }
  }

  @Override
  public void disconnect() {
    transport.close(socket);
  }

  @Override
  public void release() {
    listeners.clear();
    disconnect();
  }

  @Override
  public boolean isConnected() {
    Socket current = socket;
    return current.isConnected() && !current.isClosed();
  }

  @Override
  public boolean isNetworkInitiated() {
    return accepted;
  }

  @Override
  public long getCreatedTime() {
    return created;
  }

  @Override
  public String getKey() {
    return key;
  }

  @Override
  public InetAddress getRemoteAddress() {
    return Objects.requireNonNullElse(socket.getInetAddress(), socket.getLocalAddress());
  }

  @Override
  public int getRemotePort() {
    return remote.getPort();
  }

  @Override
  public void addConnectionListener(IConnectionListener listener) {
    listeners.add(listener);
  }

  @Override
  public void remConnectionListener(IConnectionListener listener) {
    listeners.remove(listener);
  }

  @Override
  public void remAllConnectionListener() {
    listeners.clear();
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return false;
  }

  @Override
  public <T> @Nullable T unwrap(Class<T> type) {
    return null;
  }
}
