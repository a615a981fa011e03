package org.sallyport.sip.transaction;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.overload.UnauthenticatedQueue;
import org.sallyport.sip.transport.MessageTransport;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.SigcompPolicy;
import org.sallyport.sip.transport.TransportPolicy;

/**
 * A real shard under virtual time, with the least of a proxy above it, and a record of all that it
 * does.
 */
final class SimulatedProxy implements MessageTransport, TransportPolicy, AutoCloseable {
  static final InetSocketAddress ADDRESS = at(1);
  static final InetSocketAddress CALLER = at(2);
  static final InetSocketAddress CALLEE = at(3);

  final VirtualTime time = new VirtualTime();
  final TransactionShard shard;

  /** The requests that the servlet has seen, and the responses that it has passed on. */
  final List<SipMessage> seen = new ArrayList<>();

  final List<SipMessage> sent = new ArrayList<>();

  /** Reason codes, and the faults that the shard has logged. */
  final List<String> reasons = new ArrayList<>();

  Consumer<EditableMessage> onResponse = response -> {};
  BiConsumer<InetSocketAddress, SipMessage> network = (to, message) -> {};
  int openTransactions;
  int admitted;
  final Set<Object> sessions = new HashSet<>();

  private final Logger log = Logger.getLogger(TransactionShard.class.getName());
  private final Handler faults =
      new Handler() {
        @Override
        public void publish(LogRecord line) {
          reasons.add("fault " + line.getThrown());
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };

  SimulatedProxy() {
    log.addHandler(faults);
    shard =
        new TransactionShard(
            time,
            time,
            this,
            new UnauthenticatedQueue(0),
            this,
            Servlet::new,
            (who, why) -> reasons.add(why.reason().code()));
    shard.overload =
        (request, arrival, channel) -> {
          admitted++;
          return CompletableFuture.completedFuture(status -> admitted--);
        };
  }

  /** Takes it as octets, so that it is parsed as a real one is. */
  void receive(InetSocketAddress from, SipMessage message) {
    byte[] octets = message.octets();
    try {
      assertThat(
              shard.offer(
                  SipMessageParser.datagram(octets, 0, octets.length),
                  new Flow(Transport.UDP, ADDRESS, from)))
          .isTrue();
    } catch (ParseException e) {
      throw new AssertionError(e);
    }
  }

  static SipMessage request(String method, String callId, String branch, String toTag) {
    return SipMessage.request(
            method,
            "sip:bob@192.0.2.3",
            List.of(
                new HeaderField("From", "<sip:alice@example.org>;tag=a"),
                new HeaderField("To", "<sip:bob@example.org>" + toTag),
                new HeaderField("Call-ID", callId),
                new HeaderField("CSeq", "1 " + method),
                new HeaderField("Contact", "<sip:192.0.2.2>")),
            new byte[0])
        .via(List.of("SIP/2.0/UDP 192.0.2.2;branch=z9hG4bK" + branch));
  }

  static SipMessage response(SipMessage request, int status) {
    return Responses.to(request, status, List.of()).via(request.entries("Via"));
  }

  PeerChannel channel(InetSocketAddress peer) {
    return new Channel(new Flow(Transport.UDP, ADDRESS, peer));
  }

  @Override
  public void send(Flow flow, SipMessage message, boolean compress, Runnable onFailure) {
    sent.add(message);
    network.accept(flow.remote(), message);
  }

  @Override
  public Runnable onClose(Flow flow, Runnable listener) {
    throw new AssertionError("all is UDP");
  }

  @Override
  public void stopConnecting(Flow flow) {
    throw new AssertionError("all is UDP");
  }

  @Override
  public boolean mayConnect(Flow flow) {
    return false;
  }

  @Override
  public boolean isLoopback(Flow flow) {
    return false;
  }

  @Override
  public Optional<SigcompPolicy> compressionOn(Flow flow) {
    return Optional.empty();
  }

  @Override
  public PeerChannel admit(SipMessage request, Flow arrival) {
    return new Channel(arrival);
  }

  @Override
  public PeerChannel towards(SipUri nextHop) {
    return channel(nextHop.socket().orElseThrow());
  }

  @Override
  public void close() {
    log.removeHandler(faults);
  }

  private static InetSocketAddress at(int host) {
    return new InetSocketAddress(Addresses.parse("192.0.2." + host), 5060);
  }

  private final class Servlet implements TransactionUser.Invocation {
    private final ProxyContext context;

    Servlet(ProxyContext context) {
      this.context = context;
    }

    @Override
    public void start() {
      sessions.add(this);
      seen.add(context.request().get());
      context.forward();
    }

    @Override
    public void proxy(List<RequestContext.Target> targets) {
      context.branch(
          targets.get(0),
          response -> {
            review(response);
            context.respond(response);
          });
    }

    @Override
    public void review(EditableMessage response) {
      seen.add(response.get());
      onResponse.accept(response);
    }

    @Override
    public void release() {
      sessions.remove(this);
    }
  }

  private final class Channel implements PeerChannel {
    private final Flow flow;

    Channel(Flow flow) {
      this.flow = flow;
    }

    @Override
    public Object peer() {
      return flow.remote();
    }

    @Override
    public Optional<Flow> flow() {
      return Optional.of(flow);
    }

    @Override
    public InetSocketAddress sentBy() {
      return ADDRESS;
    }

    @Override
    public void admitResponse(Flow arrival) {
      assertThat(arrival).isEqualTo(flow);
    }

    @Override
    public void begin() {
      openTransactions++;
    }

    @Override
    public void end() {
      assertThat(--openTransactions).isNotNegative();
    }
  }
}
