package org.sallyport.cx.testing;

import static org.sallyport.cx.testing.RawAvp.of;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** A connection to an HSS that sends whatever a test likes. */
public final class RawCscf implements AutoCloseable {
  private static final String REALM = "raw.test";
  private static final AtomicInteger HOSTS = new AtomicInteger();

  private final Socket socket = new Socket();
  private final String host = "cscf" + HOSTS.incrementAndGet() + "." + REALM;
  private String hssRealm = REALM;
  private long ids;

  public RawCscf(InetAddress source, InetSocketAddress hss) throws IOException {
    socket.setSoTimeout(30_000);
    socket.setReceiveBufferSize(64 * 1024);
    socket.bind(new InetSocketAddress(source, 0));
    socket.connect(hss);
  }

  /** Exchanges capabilities. */
  public RawCscf greet() throws IOException {
    List<RawAvp> avps =
        List.of(
            of(264, host),
            of(296, REALM),
            ScriptedHss.hostAddress(socket),
            of(266, 0),
            of(269, "Raw"),
            ScriptedHss.cx());
    hssRealm =
        ask(new RawMessage(RawMessage.REQUEST, ScriptedHss.CER, 0, ++ids, avps).encode()).text(296);
    return this;
  }

  /** An LIR for somebody unknown. It has seven AVPs, and these after them. */
  public byte[] lir(RawAvp... more) {
    return request(
        ScriptedHss.LIR,
        Stream.concat(Stream.of(of(283, hssRealm), of(601, "sip:nobody@" + REALM)), Stream.of(more))
            .toArray(RawAvp[]::new));
  }

  /** A request with these AVPs after the five that say whose it is. */
  public byte[] request(int command, RawAvp... more) {
    List<RawAvp> avps =
        new ArrayList<>(
            List.of(
                of(263, host + ";1;1"),
                ScriptedHss.cx(),
                of(277, 1),
                of(264, host),
                of(296, REALM)));
    avps.addAll(List.of(more));
    return new RawMessage(
            RawMessage.REQUEST | RawMessage.PROXIABLE,
            command,
            RawMessage.CX,
            ids += 0x1_0000_0001L,
            avps)
        .encode();
  }

  public void send(byte[] octets) throws IOException {
    socket.getOutputStream().write(octets);
  }

  /** The next answer. Watchdog requests are passed over. */
  public RawMessage answer() throws IOException {
    RawMessage message = RawMessage.read(socket.getInputStream());
    return (message.flags() & RawMessage.REQUEST) == 0 ? message : answer();
  }

  public RawMessage ask(byte[] request) throws IOException {
    send(request);
    return answer();
  }

  /** Waits for the HSS to close the connection, and is false if it answers instead. */
  public boolean isClosedUnanswered() throws IOException {
    try {
      answer();
      return false;
    } catch (EOFException | SocketException closed) {
      return true;
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
