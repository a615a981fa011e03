package org.sallyport.container;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transport.CoreTransportPolicy;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportPolicy;

/** A node with a plain proxy in it, between two bare sockets. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ProxyBetweenPeers {
  final List<String> reasons = new CopyOnWriteArrayList<>();
  final List<String> seen = new CopyOnWriteArrayList<>();
  volatile BiConsumer<SipServletRequest, RequestContext> onRequest;
  volatile Consumer<SipServletResponse> onResponse;
  InetSocketAddress at;
  final SipThreads threads = new SipThreads(TimeSource.SYSTEM);
  SipNode node;
  Peer caller;
  Peer callee;

  @BeforeAll
  void start() throws IOException {
    at = Peer.freeAddress();
    SipServlet servlet =
        new SipServlet() {
          @Override
          protected void doRequest(SipServletRequest request) {
            seen.add(request.getMethod());
            onRequest.accept(request, ServletMessages.of(request).context());
          }

          @Override
          protected void doResponse(SipServletResponse response) {
            seen.add(Integer.toString(response.getStatus()));
            onResponse.accept(response);
          }
        };
    node =
        new SipNode(
            "test",
            threads,
            servlet,
            answeringAtSource(at),
            (who, why) -> reasons.add(why.reason().code()));
    node.listen(at, Transport.UDP, Transport.TCP);
  }

  @BeforeEach
  void connect() throws IOException {
    reasons.clear();
    seen.clear();
    onRequest = (request, context) -> context.forward();
    onResponse = response -> response.setHeader("X-Seen", "yes");
    caller = new Peer();
    callee = new Peer();
  }

  @AfterAll
  void stop() {
    node.close();
    threads.close();
  }

  @AfterEach
  void disconnect() {
    caller.close();
    callee.close();
  }

  /** As a P-CSCF treats phones. The requests of these tests name other ports in Via. */
  static TransportPolicy answeringAtSource(InetSocketAddress at) {
    CoreTransportPolicy core = new CoreTransportPolicy(at, peer -> false);
    return new TransportPolicy() {
      @Override
      public PeerChannel admit(SipMessage request, Flow arrival) throws Refusal {
        return core.admit(request.via(List.of("SIP/2.0/UDP peer;rport")), arrival);
      }

      @Override
      public PeerChannel towards(SipUri nextHop) throws Refusal {
        return core.towards(nextHop);
      }
    };
  }

  String request(String method, int sequence, String branch, String toTag, String more) {
    return """
        %s sip:bob@%s SIP/2.0
        Via: SIP/2.0/UDP elsewhere.invalid:7;maddr=127.0.0.9;branch=z9hG4bK%s
        From: <sip:alice@example.org>;tag=a
        To: <sip:bob@example.org>%s
        Call-ID: %d
        CSeq: %d %s
        Contact: <sip:alice@127.0.0.1:7;transport=tcp>
        %sContent-Length: 0

        """
        .formatted(
            method,
            Addresses.hostPort(callee.address()),
            branch,
            toTag,
            caller.address().getPort(),
            sequence,
            method,
            more);
  }
}
