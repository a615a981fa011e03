package org.sallyport.sip.transport;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.dns.SipResolver;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.ViaHop;

/**
 * The transport policy between core nodes. It speaks with its own address and with named peers
 * only.
 */
public final class CoreTransportPolicy implements TransportPolicy {
  private final InetSocketAddress local;
  private final Predicate<InetAddress> isPeer;
  private final Routing routing;

  /** What is known of the other nodes. */
  public interface Routing {
    /** Whether UDP is neither sent to the host nor taken from it. */
    default boolean needsTcp(InetAddress peer) {
      return false;
    }

    /** Who can take a request that is for this socket, best first. */
    default List<InetSocketAddress> serving(InetSocketAddress named) {
      return List.of(named);
    }
  }

  public CoreTransportPolicy(InetSocketAddress local, Predicate<InetAddress> isPeer) {
    this(local, isPeer, new Routing() {});
  }

  public CoreTransportPolicy(
      InetSocketAddress local, Predicate<InetAddress> isPeer, Routing routing) {
    this.local = local;
    this.isPeer = isPeer;
    this.routing = routing;
  }

  @Override
  public PeerChannel admit(SipMessage request, Flow arrival) throws Refusal {
    InetAddress sender = arrival.remote().getAddress();
    requireTrusted(sender);
    if (arrival.transport() == Transport.UDP && routing.needsTcp(sender)) {
      throw new Refusal(
          SipReason.UNTRUSTED_PEER,
          "A request came by UDP in the name of "
              + Addresses.text(sender)
              + ", which may use only TCP.");
    }
    return new CoreChannel(List.of(responseFlow(request.topVia().orElseThrow(), arrival)));
  }

  /** RFC 3261 18.2.2; RFC 3581 4. Only the port is Via's: the address is always the sender's. */
  private static Flow responseFlow(ViaHop via, Flow arrival) {
    int port = via.port() == 0 ? 5060 : via.port();
    return arrival.transport() != Transport.UDP
            || via.parameters().containsKey("rport")
            || port > 65535
        ? arrival
        : new Flow(
            Transport.UDP,
            arrival.local(),
            new InetSocketAddress(arrival.remote().getAddress(), port));
  }

  @Override
  public PeerChannel towards(SipUri nextHop) throws Refusal {
    InetSocketAddress remote =
        nextHop
            .socket()
            .orElseThrow(
                () ->
                    new Refusal(
                        SipReason.UNTRUSTED_PEER,
                        "The next hop " + nextHop.host() + " is not an IP address."));
    requireTrusted(remote.getAddress());
    List<InetSocketAddress> live = routing.serving(remote);
    if (live.isEmpty()) {
      throw Refusal.forNow(
          SipReason.NO_LIVE_NODE, "No node of the cluster serves as the next CSCF.");
    }
    Transport transport = nextHop.transport().orElse(Transport.UDP);
    return new CoreChannel(
        live.stream().limit(2).map(to -> flowTo(new NextHop(to, transport))).toList());
  }

  /**
   * Looks a name up. It confers no trust by that.
   *
   * @param isTrusted which of its addresses may be used
   */
  public CompletableFuture<List<PeerChannel>> locate(
      SipUri named, SipResolver resolver, Predicate<InetAddress> isTrusted) {
    return resolver
        .resolve(named.destination())
        .thenCompose(
            hops -> {
              List<PeerChannel> channels =
                  hops.stream()
                      .filter(hop -> isTrusted.test(hop.address()))
                      .<PeerChannel>map(hop -> new NamedChannel(named.host(), hop, resolver))
                      .toList();
              return channels.isEmpty()
                  ? CompletableFuture.failedFuture(
                      new Refusal(
                          SipReason.UNTRUSTED_PEER,
                          "DNS says that "
                              + named.host()
                              + " is at "
                              + hops.get(0)
                              + ", where the settings have no such peer."))
                  : CompletableFuture.completedFuture(channels);
            });
  }

  private Flow flowTo(NextHop hop) {
    Transport transport =
        hop.transport() == Transport.UDP && routing.needsTcp(hop.address())
            ? Transport.TCP
            : hop.transport();
    return new Flow(
        transport,
        transport == Transport.UDP ? local : new InetSocketAddress(local.getAddress(), 0),
        hop.socket());
  }

  private void requireTrusted(InetAddress address) throws Refusal {
    if (!address.equals(local.getAddress()) && !isPeer.test(address)) {
      throw new Refusal(
          SipReason.UNTRUSTED_PEER, Addresses.text(address) + " is not in the setting core-peers.");
    }
  }

  private final class NamedChannel extends CoreChannel {
    private final String host;
    private final NextHop hop;
    private final SipResolver resolver;

    NamedChannel(String host, NextHop hop, SipResolver resolver) {
      super(List.of(flowTo(hop)));
      this.host = host;
      this.hop = hop;
      this.resolver = resolver;
    }

    @Override
    public Optional<String> name() {
      return Optional.of(host + " at " + hop);
    }

    @Override
    public void markFailed() {
      resolver.markFailed(hop.socket());
    }
  }

  private class CoreChannel implements PeerChannel {
    /** The flow, and perhaps one to try if that node has died and is still thought alive. */
    private final List<Flow> ways;

    CoreChannel(List<Flow> ways) {
      this.ways = ways;
    }

    @Override
    public Object peer() {
      return ways.get(0).remote().getAddress();
    }

    @Override
    public Optional<String> name() {
      return Optional.of(ways.get(0).remote())
          .filter(remote -> !remote.getAddress().equals(local.getAddress()))
          .map(Addresses::hostPort);
    }

    @Override
    public Optional<Flow> flow() {
      return Optional.of(ways.get(0));
    }

    @Override
    public Optional<Flow> fallback(Flow failed) {
      return ways.stream().skip(1).findFirst();
    }

    /** Between the CSCFs of one host nothing is fragmented. */
    @Override
    public Optional<Flow> overTcp(Flow udp) {
      return Optional.of(
              new Flow(Transport.TCP, new InetSocketAddress(local.getAddress(), 0), udp.remote()))
          .filter(tcp -> !udp.remote().getAddress().equals(local.getAddress()));
    }

    @Override
    public InetSocketAddress sentBy() {
      return local;
    }

    @Override
    public void admitResponse(Flow arrival) throws Refusal {
      if (ways.stream().noneMatch(way -> answers(arrival, way))) {
        throw new Refusal(
            SipReason.STRAY_RESPONSE,
            "A response came by " + arrival + ", where its request did not go.");
      }
    }

    private boolean answers(Flow arrival, Flow way) {
      InetAddress sender = arrival.remote().getAddress();
      if (way.transport() == Transport.TLS) {
        return arrival.equals(way);
      }
      return (arrival.local().equals(local) || arrival.remote().equals(way.remote()))
          && sender.equals(way.remote().getAddress())
          && !(arrival.transport() == Transport.UDP && routing.needsTcp(sender));
    }
  }
}
