package org.sallyport.sipapp.flow.calls;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.net.Addresses;
import org.sallyport.sipapp.lab.Lab;

/** As much of an SGW as a PGW needs on S5 to set bearers up and delete them (TS 29.274 7.2). */
final class Sgw implements AutoCloseable {
  private static final InetSocketAddress OWN =
      new InetSocketAddress(Addresses.parse("127.0.0.3"), 2123);
  private static final InetSocketAddress PGW =
      new InetSocketAddress(Addresses.parse("127.0.0.4"), 2123);
  private static final int CREATE_SESSION = 32;
  private static final int DELETE_SESSION = 36;
  private static final int CREATE_BEARER = 95;
  private static final int UPDATE_BEARER = 97;
  private static final int DELETE_BEARER = 99;
  private static final int DEFAULT_BEARER = 5;
  private static final byte[] ACCEPTED = Gtp.element(Gtp.CAUSE, "1000");

  private final DatagramSocket socket = new DatagramSocket(OWN);
  private final AtomicInteger serial = new AtomicInteger();
  private final Map<Integer, Connection> byTeid = new ConcurrentHashMap<>();

  /** A phone's PDN connection. */
  static final class Connection {
    /** The QCI of each dedicated bearer, by its id. */
    final Map<Integer, Integer> bearers = new ConcurrentHashMap<>();

    private final CompletableFuture<Integer> pgwTeid = new CompletableFuture<>();
  }

  Sgw() throws IOException {
    new Thread(this::serve, "sgw").start();
  }

  Connection connect(Imsi imsi, InetAddress address) {
    int teid = serial.incrementAndGet();
    Connection connection = new Connection();
    byTeid.put(teid, connection);
    boolean v6 = address instanceof Inet6Address;
    send(
        Gtp.message(
            CREATE_SESSION,
            0,
            teid,
            Gtp.element(Gtp.IMSI, (imsi.digits() + "f").replaceAll("(.)(.)", "$2$1")),
            Gtp.element(Gtp.ULI, "1800f110000100f11000000101"),
            Gtp.element(Gtp.SERVING_NETWORK, "00f110"),
            Gtp.element(Gtp.RAT_TYPE, "06"),
            Gtp.fteid(0, 6, teid, OWN.getAddress()),
            Gtp.element(Gtp.APN, "03696d73"),
            Gtp.element(Gtp.PDN_TYPE, v6 ? "02" : "01"),
            Gtp.element(
                Gtp.PAA, (v6 ? "0240" : "01") + HexFormat.of().formatHex(address.getAddress())),
            Gtp.element(Gtp.AMBR, "000003e8000003e8"),
            Gtp.element(
                Gtp.BEARER_CONTEXT,
                0,
                ebi(DEFAULT_BEARER),
                Gtp.fteid(2, 4, teid, OWN.getAddress()),
                Gtp.element(Gtp.BEARER_QOS, "4505" + "00".repeat(20)))));
    connection.pgwTeid.orTimeout(Lab.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    return connection;
  }

  void disconnect(Connection connection) {
    send(
        Gtp.message(
            DELETE_SESSION,
            connection.pgwTeid.join(),
            serial.incrementAndGet(),
            ebi(DEFAULT_BEARER)));
  }

  private void serve() {
    DatagramPacket packet = new DatagramPacket(new byte[4096], 4096);
    try {
      while (true) {
        socket.receive(packet);
        ByteBuffer head = ByteBuffer.wrap(packet.getData());
        Connection connection = byTeid.get(head.getInt(4));
        if (connection != null) {
          received(
              connection,
              head.get(1),
              head.getInt(8) >>> 8,
              Arrays.copyOfRange(packet.getData(), 12, packet.getLength()));
        }
      }
    } catch (IOException closed) {
      byTeid.clear();
    }
  }

  private void received(Connection connection, int type, int sequence, byte[] body) {
    byte[] context = Gtp.find(body, Gtp.BEARER_CONTEXT).stream().findFirst().orElse(body);
    byte[] answer;
    switch (type) {
      case CREATE_SESSION + 1 -> {
        Gtp.find(body, Gtp.F_TEID)
            .forEach(pgw -> connection.pgwTeid.complete(ByteBuffer.wrap(pgw).getInt(1)));
        connection.pgwTeid.completeExceptionally(
            new AssertionError("GTP cause " + Gtp.find(body, Gtp.CAUSE).get(0)[0]));
        return;
      }
      case CREATE_BEARER -> {
        int id =
            IntStream.range(DEFAULT_BEARER + 1, 16)
                .filter(free -> !connection.bearers.containsKey(free))
                .findFirst()
                .orElseThrow();
        connection.bearers.put(id, (int) Gtp.find(context, Gtp.BEARER_QOS).get(0)[1]);
        answer =
            Gtp.element(
                Gtp.BEARER_CONTEXT,
                0,
                ebi(id),
                ACCEPTED,
                Gtp.fteid(2, 4, serial.incrementAndGet(), OWN.getAddress()),
                Gtp.element(Gtp.F_TEID, 3, Gtp.find(context, Gtp.F_TEID).get(0)));
      }
      case UPDATE_BEARER, DELETE_BEARER -> {
        int id = Gtp.find(context, Gtp.EBI).get(0)[0];
        if (type == DELETE_BEARER) {
          connection.bearers.remove(id);
        }
        answer = Gtp.element(Gtp.BEARER_CONTEXT, 0, ebi(id), ACCEPTED);
      }
      default -> {
        return;
      }
    }
    send(Gtp.message(type + 1, connection.pgwTeid.join(), sequence, ACCEPTED, answer));
  }

  private static byte[] ebi(int id) {
    return Gtp.element(Gtp.EBI, 0, new byte[] {(byte) id});
  }

  private void send(byte[] message) {
    try {
      socket.send(new DatagramPacket(message, message.length, PGW));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    socket.close();
  }
}
