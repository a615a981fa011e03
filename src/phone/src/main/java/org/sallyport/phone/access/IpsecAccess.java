package org.sallyport.phone.access;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Port;
import org.sallyport.core.secagree.IpsecOffer;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.io.EventLoop;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.io.Sockets;
import org.sallyport.phone.sip.SipMessage;

/** IMS AKA with IPsec: keeps the SA table, the back end and the protected sockets in step. */
public final class IpsecAccess implements Access {
  private static final Logger LOG = System.getLogger(IpsecAccess.class.getName());

  /**
   * What the phone offers in Security-Client.
   *
   * @param natKeepAlive present if it can cross a NAT
   */
  public record Offer(
      List<Transform> transforms, boolean release5, Optional<Duration> natKeepAlive) {
    List<Mode> modes() {
      return natKeepAlive.isPresent() && !release5
          ? List.of(Mode.values())
          : List.of(Mode.TRANSPORT);
    }
  }

  private final EventLoop loop;
  private final Sockets sockets;
  private final Ipsec ipsec;
  private final RandomGenerator random;
  private final Offer offer;
  private final UeSaTable table;
  private final Admission admission;
  private final EventLoop.Timer expiry;
  private final Optional<NatKeepAlive> keepAlive;

  public IpsecAccess(
      EventLoop loop, Sockets sockets, Ipsec ipsec, RandomGenerator random, Offer offer) {
    this.loop = loop;
    this.sockets = sockets;
    this.ipsec = ipsec;
    this.random = random;
    this.offer = offer;
    this.expiry = loop.timer();
    this.table = new UeSaTable(loop::now, this::uninstall);
    this.admission = new Admission(table);
    this.keepAlive =
        offer.natKeepAlive().map(interval -> new NatKeepAlive(loop, ipsec, table, interval));
  }

  @Override
  public Optional<Flow> established(Flow clear) {
    return table.current().map(row -> row.clientFlow(clear.transport()));
  }

  @Override
  public Optional<Flow> forService(Flow clear) {
    return table.forService().map(row -> row.clientFlow(clear.transport()));
  }

  @Override
  public InetSocketAddress reachableAt(Flow flow) {
    return table.find(flow).map(row -> row.serverFlow(flow.transport())).orElse(flow).local();
  }

  @Override
  public SipMessage secure(SipMessage request, Flow flow) {
    return SecAgree.verifying(request, table.securityServer(flow));
  }

  @Override
  public Flow responseFlow(Flow arrival) {
    return sockets.isConnected(arrival)
        ? arrival
        : table.find(arrival).map(row -> row.clientFlow(arrival.transport())).orElse(arrival);
  }

  @Override
  public Optional<String> objectionToRequest(Flow arrival) {
    return admission.ofRequest(arrival);
  }

  @Override
  public Optional<String> objectionToResponse(SipMessage response, Flow arrival, Flow sent) {
    return admission.ofResponse(response, arrival, sent);
  }

  @Override
  public void received(Flow arrival) {
    table.received(arrival);
  }

  @Override
  public Runnable hold(Flow flow) {
    return table.hold(flow);
  }

  @Override
  public SipMessage offer(SipMessage sm1, Flow flow, Optional<SaEnd> fixed) throws IOException {
    InetAddress address = flow.local().getAddress();
    SaEnd end =
        fixed.isPresent()
            ? fixed.get()
            : Agreement.freshEnd(
                table.rows(), offer.release5(), random, avoid -> sockets.freePort(address, avoid));
    return SecAgree.offering(sm1, Agreement.securityClient(transformsFor(sm1), end, offer.modes()));
  }

  /** A REGISTER that was given as text keeps its own algorithms. */
  private List<Transform> transformsFor(SipMessage sm1) {
    try {
      List<IpsecOffer> own = Agreement.offers(sm1, "Security-Client");
      return own.isEmpty()
          ? offer.transforms()
          : own.stream().map(IpsecOffer::transform).distinct().toList();
    } catch (UnacceptableProposalException malformed) {
      return offer.transforms();
    }
  }

  @Override
  public void begin(Flow flow) {
    table.begin(flow);
  }

  @Override
  public Flow agree(SipMessage sm1, Flow flow, SipMessage challenge, SessionKeys keys)
      throws UnacceptableProposalException, IpsecException, IOException {
    table.deleteTemporary();
    Optional<SaRow> inUse = table.sm1Set();
    SaSet set =
        NatTraversal.locate(
            Agreement.select(sm1, challenge, flow, keys), challenge, inUse.map(SaRow::set));
    if (inUse.filter(row -> !row.set().pcscf().portS().equals(set.pcscf().portS())).isPresent()) {
      // The SAs work all the same, so this is no reason to give up.
      LOG.log(Level.WARNING, "The P-CSCF changed port_ps, which TS 33.203 7.4.0 forbids");
    }
    for (SaRow row : table.rows()) {
      if (Agreement.clash(set, row.set())) {
        if (inUse.equals(Optional.of(row))) {
          throw new UnacceptableProposalException(
              "the new SAs reuse an SPI or a pair of ports of those in use (TS 33.203 7.1, 7.4.0)");
        }
        // The P-CSCF has evidently forgotten that set.
        table.deleteSet(row);
      }
    }
    install(set);
    SaRow row = table.addTemporary(set, challenge.lines("Security-Server"));
    keepAlive.ifPresent(NatKeepAlive::review);
    watchLifetimes();
    return row.clientFlow(flow.transport());
  }

  @Override
  public void registered(Flow flow, Duration granted, SipMessage ok)
      throws UnacceptableProposalException {
    if (table.find(flow).isEmpty()) {
      throw new UnacceptableProposalException(
          "the core accepted an unprotected REGISTER without a challenge (TS 33.203 7.4.0)");
    }
    table.registered(granted);
    watchLifetimes();
  }

  @Override
  public void abandon() {
    table.abandon();
  }

  @Override
  public void clear() {
    table.deleteAll();
    expiry.cancel();
  }

  @Override
  public List<SaRow> table() {
    return table.rows();
  }

  @Override
  public Optional<SaRow> protection(Flow flow) {
    return table.find(flow);
  }

  private void watchLifetimes() {
    table.deleteExpired();
    table
        .nextExpiry()
        .ifPresent(at -> expiry.set(Duration.between(loop.now(), at), this::watchLifetimes));
  }

  /**
   * Each port is guarded before its sockets open, so that they never see clear text. Behind a NAT,
   * their address is ours only once the set is installed.
   */
  private void install(SaSet set) throws IpsecException, IOException {
    List<Port> ports = unsharedPorts(set);
    try {
      for (Port port : ports) {
        ipsec.guard(set.ueAddress(), port);
      }
      ipsec.install(set);
    } catch (IpsecException e) {
      releasePorts(set);
      throw e;
    }
    try {
      for (Port port : ports) {
        sockets.open(port.at(set.ueAddress()));
      }
    } catch (IOException e) {
      remove(set);
      throw e;
    }
  }

  private void uninstall(SaRow row) {
    sockets.disconnect(row::carries);
    remove(row.set());
    keepAlive.ifPresent(NatKeepAlive::review);
  }

  private void remove(SaSet set) {
    try {
      ipsec.remove(set);
    } catch (IpsecException e) {
      LOG.log(Level.WARNING, "Cannot remove the SAs " + set.ids(), e);
    }
    releasePorts(set);
  }

  private void releasePorts(SaSet set) {
    for (Port port : unsharedPorts(set)) {
      sockets.close(new InetSocketAddress(set.ueAddress(), port.number()));
      try {
        ipsec.release(set.ueAddress(), port);
      } catch (IpsecException e) {
        LOG.log(Level.WARNING, "Cannot release port " + port, e);
      }
    }
  }

  /** Our ports of the set that no set in the table has. */
  private List<Port> unsharedPorts(SaSet set) {
    Set<Integer> seen = new HashSet<>();
    table.rows().stream()
        .filter(row -> row.set().ueAddress().equals(set.ueAddress()))
        .forEach(row -> ports(row.set()).forEach(port -> seen.add(port.number())));
    return ports(set).filter(port -> seen.add(port.number())).toList();
  }

  private static Stream<Port> ports(SaSet set) {
    return Stream.of(set.ue().portS(), set.ue().portC());
  }
}
