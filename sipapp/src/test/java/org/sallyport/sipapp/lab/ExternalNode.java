package org.sallyport.sipapp.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;
import org.sallyport.phone.sip.SipMessage;

/** An application server or a next hop, played by hand on a bare socket. */
public final class ExternalNode implements AutoCloseable {
  public static final InetSocketAddress SCSCF = new InetSocketAddress(OpenCore.CORE, 6060);

  public final Peer socket;

  public ExternalNode(InetAddress address) {
    this(address, 0);
  }

  public ExternalNode(InetAddress address, int port) {
    socket = new Peer(address, port);
  }

  /** sipp on port 5060 of the address, for one call. It fails unless all of its scenario holds. */
  public static Child sipp(InetAddress address, String scenario, String... more) {
    Path file = Lab.ROOT.resolve("sipapp/src/test/resources/sipp/" + scenario + ".xml");
    String options =
        "-m 1 -nostdin -timeout 30s -timeout_error -p 5060 -i %1$s -mi %1$s -ci 127.0.0.1"
            .formatted(Addresses.text(address));
    return Child.start(
        Stream.of(new String[] {"sipp", "-sf", file.toString()}, options.split(" "), more)
            .flatMap(Stream::of)
            .toList(),
        "");
  }

  public String uri() {
    return "sip:" + socket.hostPort();
  }

  public SipMessage next() {
    return socket.next();
  }

  public SipMessage next(String method) {
    SipMessage request = next();
    assertThat(request.startLine()).startsWith(method + " ");
    return request;
  }

  public void send(SipMessage message) {
    socket.send(message, SCSCF);
  }

  /** Sends a request on a new branch, and returns the next message. */
  public SipMessage ask(SipMessage request) {
    send(socket.stamped(request));
    return next();
  }

  public SipMessage answer(String method, int status) {
    SipMessage request = next(method);
    send(response(request, status));
    return request;
  }

  public SipMessage response(SipMessage request, int status) {
    SipMessage response =
        request
            .response(status)
            .plus("Record-Route", request.lines("Record-Route"))
            .plus("Contact", "<" + uri() + ">");
    return request.toTag().isEmpty() ? response.withToTag("outsider") : response;
  }

  /** As a proxy would send it on, with its own Route entry taken off. */
  public SipMessage proxied(SipMessage request) {
    List<String> route = request.values("Route");
    return request
        .without("Route")
        .plus("Route", route.subList(1, route.size()))
        .withFirst(
            "Via", "SIP/2.0/UDP " + socket.hostPort() + ";branch=z9hG4bKproxy" + request.branch());
  }

  /** Passes the next response on, as a proxy. */
  public void relayResponse() {
    SipMessage response = next();
    List<String> vias = response.values("Via");
    send(response.without("Via").plus("Via", vias.subList(1, vias.size())));
  }

  /** A request of the callee's, in the dialog of an INVITE that it has answered. */
  public SipMessage asCallee(String method, SipMessage invite) {
    return socket
        .request(method, invite.uris("Contact").get(0))
        .plus("Route", invite.values("Record-Route"))
        .with("From", invite.header("To").orElseThrow() + ";tag=outsider")
        .with("To", invite.header("From").orElseThrow())
        .with("Call-ID", invite.callId());
  }

  /** A request of the caller's, in the dialog that this 200 has formed. */
  public SipMessage asCaller(String method, long sequence, SipMessage ok) {
    List<String> route = new ArrayList<>(ok.values("Record-Route"));
    Collections.reverse(route);
    return socket
        .request(method, ok.uris("Contact").get(0))
        .plus("Route", route)
        .with("From", ok.header("From").orElseThrow())
        .with("To", ok.header("To").orElseThrow())
        .with("Call-ID", ok.callId())
        .with("CSeq", sequence + " " + method);
  }

  @Override
  public void close() {
    socket.close();
  }
}
