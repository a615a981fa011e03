package org.sallyport.cx.testing;

import static org.sallyport.cx.testing.RawAvp.group;
import static org.sallyport.cx.testing.RawAvp.of;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.ProfileXml;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.UserProfile;

/**
 * An outside HSS for tests, in a realm of its own. It answers as its {@link Imitation} does, unless
 * a command has a script. It shares no Diameter code with the product.
 */
public final class ScriptedHss implements AutoCloseable {
  public static final int CER = 257;
  public static final int UAR = 300;
  public static final int SAR = 301;
  public static final int LIR = 302;
  public static final int MAR = 303;
  private static final int RTR = 304;
  private static final int PPR = 305;
  private static final String REALM = "outside.test";

  /** An answer from {@link RawMessage#answer}, or none. */
  public interface Script {
    Optional<RawMessage> answer(RawMessage request);
  }

  /** A connection, and its last request. */
  private record Peer(Socket socket, RawMessage last) {}

  private final Imitation imitation;
  private final InetSocketAddress address;
  private final Map<Integer, Script> scripts = new ConcurrentHashMap<>();
  private final List<RawMessage> requests = new CopyOnWriteArrayList<>();
  private final Map<Long, CompletableFuture<CxResult>> asked = new ConcurrentHashMap<>();
  private final Map<String, Peer> peerByHost = new ConcurrentHashMap<>();
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final AtomicLong ids = new AtomicLong();
  private volatile String scscf = "";
  private volatile Optional<String> destinationHost = Optional.empty();
  private volatile String realmServed = REALM;
  private ServerSocket door;
  private Thread acceptor;

  /**
   * @param address port 0 for any
   */
  public ScriptedHss(InetSocketAddress address, Imitation imitation) throws IOException {
    this.imitation = imitation;
    listen(address);
    this.address = (InetSocketAddress) door.getLocalSocketAddress();
  }

  public InetSocketAddress address() {
    return address;
  }

  /** The value for the setting hss. */
  public String uri() {
    return "aaa://" + Addresses.hostPort(address);
  }

  public void script(int command, Script script) {
    scripts.put(command, script);
  }

  public void answerWith(int command, CxResult result) {
    script(command, request -> Optional.of(request.answer(result)));
  }

  public void ignore(int command) {
    script(command, request -> Optional.empty());
  }

  /** From now on it is a relay, as its CEA has it, and the HSS is behind it in this realm. */
  public void relayTo(String realm) {
    realmServed = realm;
  }

  /** For its next RTR or PPR. */
  public void addressTo(String host) {
    destinationHost = Optional.of(host);
  }

  public void clearScripts() {
    scripts.clear();
  }

  /** All that have come, oldest first. */
  public List<RawMessage> requests(int command) {
    return requests.stream().filter(request -> request.command() == command).toList();
  }

  /** To the node that sent the last MAR or SAR, with the stray Server-Name of PyHSS. */
  public CompletableFuture<CxResult> sendRtr(Impi impi, Rtr.Cause cause) {
    return ask(
        RTR,
        impi,
        group(615, of(616, cause.ordinal()), of(617, "By the operator")),
        of(602, "sip:stray.test"));
  }

  /** To the node that sent the last MAR or SAR. */
  public CompletableFuture<CxResult> sendPpr(UserProfile profile) {
    return sendPpr(profile.impi(), ProfileXml.write(profile));
  }

  public CompletableFuture<CxResult> sendPpr(Impi impi, byte[] userData) {
    return ask(PPR, impi, new RawAvp(606, userData));
  }

  /** Goes away without a word. It keeps its users and scripts. */
  public void stop() {
    release(door);
    try {
      acceptor.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    sockets.forEach(ScriptedHss::release);
    peerByHost.clear();
  }

  /** Comes back on the same port. */
  public void resume() throws IOException {
    listen(address);
  }

  @Override
  public void close() {
    stop();
  }

  private void listen(InetSocketAddress at) throws IOException {
    ServerSocket opened = new ServerSocket();
    opened.setReuseAddress(true);
    opened.bind(at);
    door = opened;
    acceptor =
        spawn(
            opened,
            () -> {
              Socket socket = opened.accept();
              sockets.add(socket);
              spawn(socket, () -> receive(socket, RawMessage.read(socket.getInputStream())));
            });
  }

  private void receive(Socket socket, RawMessage message) throws IOException {
    if ((message.flags() & RawMessage.REQUEST) == 0) {
      asked.remove(message.ids()).complete(message.result());
      return;
    }
    peerByHost.put(message.text(264), new Peer(socket, message));
    if (message.command() == MAR || message.command() == SAR) {
      scscf = message.text(264);
      destinationHost = imitation.destinationHost(message);
    }
    requests.add(message);
    Optional<RawMessage> answer =
        scripts
            .getOrDefault(message.command(), request -> Optional.of(usual(socket, request)))
            .answer(message);
    if (answer.isPresent()) {
      send(socket, message.find(263), answer.get());
    }
  }

  private synchronized RawMessage usual(Socket socket, RawMessage request) {
    if (request.application() == RawMessage.CX && !request.text(283).equals(realmServed)) {
      return request.answer(CxResult.UNABLE_TO_DELIVER);
    }
    return switch (request.command()) {
      case UAR -> imitation.uar(request);
      case MAR -> imitation.mar(request);
      case SAR -> imitation.sar(request);
      case LIR -> imitation.lir(request);
      case CER ->
          request.answer(
              CxResult.SUCCESS, hostAddress(socket), of(266, 0), of(269, "Scripted"), cx());
      default -> request.answer(CxResult.SUCCESS);
    };
  }

  private CompletableFuture<CxResult> ask(int command, Impi impi, RawAvp... more) {
    Peer peer = Objects.requireNonNull(peerByHost.get(scscf), "no S-CSCF is connected");
    List<RawAvp> avps =
        new ArrayList<>(
            List.of(
                of(
                    293,
                    destinationHost.orElseThrow(
                        () -> new IllegalStateException("It takes " + scscf + " for no S-CSCF."))),
                of(283, peer.last().text(296)),
                of(1, impi.value())));
    avps.addAll(List.of(more));
    long id = ids.addAndGet(0x1_0000_0001L);
    CompletableFuture<CxResult> answer = new CompletableFuture<>();
    asked.put(id, answer);
    try {
      send(
          peer.socket(),
          Optional.of(of(263, "hss." + REALM + ";1;" + (int) id)),
          new RawMessage(
              RawMessage.REQUEST | RawMessage.PROXIABLE, command, RawMessage.CX, id, avps));
    } catch (IOException e) {
      answer.completeExceptionally(e);
    }
    return answer.orTimeout(30, TimeUnit.SECONDS);
  }

  private static void send(Socket socket, Optional<RawAvp> session, RawMessage own)
      throws IOException {
    List<RawAvp> avps = new ArrayList<>();
    session.ifPresent(id -> avps.addAll(List.of(id, cx(), of(277, 1))));
    avps.addAll(List.of(of(264, "hss." + REALM), of(296, REALM)));
    avps.addAll(own.avps());
    byte[] octets =
        new RawMessage(own.flags(), own.command(), own.application(), own.ids(), avps).encode();
    synchronized (socket) {
      socket.getOutputStream().write(octets);
    }
  }

  static RawAvp cx() {
    return group(260, of(266, 10415), of(258, RawMessage.CX));
  }

  static RawAvp hostAddress(Socket socket) {
    byte[] own = socket.getLocalAddress().getAddress();
    short family = (short) (own.length == 4 ? 1 : 2);
    return new RawAvp(257, ByteBuffer.allocate(2 + own.length).putShort(family).put(own).array());
  }

  private interface Step {
    void run() throws IOException;
  }

  /** Repeats the step until its socket ends. */
  private static Thread spawn(Closeable socket, Step step) {
    Thread thread =
        new Thread(
            () -> {
              try {
                while (true) {
                  step.run();
                }
              } catch (IOException ended) {
                release(socket);
              }
            },
            "scripted-hss");
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private static void release(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
