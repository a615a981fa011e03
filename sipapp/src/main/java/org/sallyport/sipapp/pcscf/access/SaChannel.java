package org.sallyport.sipapp.pcscf.access;

import java.net.InetSocketAddress;
import java.util.Optional;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.Negotiation;
import org.sallyport.core.sa.Proposal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaTable;
import org.sallyport.sip.transport.PeerChannel;

/** A transaction on one SA set, which it holds until it ends (TS 33.203 7.4.2a). */
public final class SaChannel implements UeChannel {
  private static final int USER_AUTHENTICATION_FAILURE = 403;

  private final SaTable table;
  private final SaSetEntry entry;
  private final Transport transport;
  private final boolean onPhonesConnection;
  private final boolean isOurRequest;
  private final Optional<UeContext> ueContext;

  private SaChannel(
      SaTable table,
      SaSetEntry entry,
      Transport transport,
      boolean onPhonesConnection,
      boolean isOurRequest) {
    this.table = table;
    this.entry = entry;
    this.transport = transport;
    this.onPhonesConnection = onPhonesConnection;
    this.isOurRequest = isOurRequest;
    ueContext = entry.ueContext();
  }

  /** For the responses to a request that came on the set. */
  static SaChannel forResponses(SaTable table, SaSetEntry entry, Flow arrival) {
    boolean toPortPs = arrival.local().getPort() == entry.set().pcscf().portS().number();
    return new SaChannel(
        table, entry, arrival.transport(), arrival.transport() == Transport.TCP && toPortPs, false);
  }

  static SaChannel forRequest(SaTable table, SaSetEntry entry, Transport transport) {
    return new SaChannel(table, entry, transport, false, true);
  }

  public SaSetEntry entry() {
    return entry;
  }

  /** Ends the temporary set, and gives the channel that a failure with this status must take. */
  public PeerChannel failAuthentication(int status) {
    Optional<Proposal> sm1 = entry.negotiation().map(Negotiation::proposal);
    table.failed(entry);
    if (sm1.isEmpty()) {
      return this;
    }
    // TS 33.203 7.4.2a: the way of SM1, except for a user authentication failure after a clear one.
    Flow way = sm1.get().origin();
    SaSetEntry old = sm1.get().protectedBy();
    if (old != null) {
      return forResponses(table, old, way);
    }
    return status == USER_AUTHENTICATION_FAILURE ? this : new UnprotectedFailureChannel(this, way);
  }

  @Override
  public Optional<UeContext> ueContext() {
    return ueContext;
  }

  @Override
  public DialogOwner owner() {
    return DialogOwner.of(ueContext.orElseThrow());
  }

  @Override
  public Object peer() {
    return entry.impi();
  }

  /** TS 33.203 7.1: from port_pc to port_us, but for answers on a connection of the phone's. */
  @Override
  public Optional<Flow> flow() {
    if (onPhonesConnection && entry.isInstalled()) {
      SaSet set = entry.set();
      return Optional.of(
          new Flow(
              transport,
              set.pcscf().portS().at(set.pcscfAddress()),
              set.ue().portC().at(set.ueAddress())));
    }
    return fromPortPc(transport);
  }

  @Override
  public Optional<Flow> fallback(Flow failed) {
    if (failed.transport() != Transport.TCP) {
      return Optional.empty();
    }
    if (isOurRequest) {
      return fromPortPc(Transport.UDP); // RFC 3261 18.1.1
    }
    return fromPortPc(Transport.TCP).filter(other -> !other.equals(failed)); // RFC 3261 18.2.2
  }

  /** Via and Record-Route name port_ps, though the packet leaves from port_pc. */
  @Override
  public InetSocketAddress sentBy() {
    return entry.set().pcscf().portS().at(entry.set().pcscfAddress());
  }

  /** TS 33.203 7.1 rule 4: a response too must come from the user that was asked. */
  @Override
  public void admitResponse(Flow arrival) throws Refusal {
    SaSetEntry on =
        table
            .find(arrival.remote(), arrival.local())
            .filter(found -> found.contactKey().equals(entry.contactKey()))
            .filter(found -> found.equals(entry) || found.carriesService())
            .orElseThrow(
                () ->
                    new Refusal(
                        AccessReason.WRONG_SA,
                        "A response came by "
                            + arrival
                            + ", which is no SA of the phone that was asked."));
    table.used(on);
  }

  @Override
  public Optional<Flow> overTcp(Flow udp) {
    return entry.carriesService() && !entry.isSendOnly()
        ? fromPortPc(Transport.TCP)
        : Optional.empty();
  }

  /** TS 33.203 7.4.1a: the phone may finish a pending transaction on its old SAs. */
  @Override
  public void expectRetransmissions() {
    table.keepFor(entry, transactionLifetime());
  }

  @Override
  public void begin() {
    table.transactionBegan(entry);
  }

  @Override
  public void end() {
    table.transactionEnded(entry);
  }

  private Optional<Flow> fromPortPc(Transport over) {
    return carrier()
        .map(SaSetEntry::set)
        .map(
            set ->
                new Flow(
                    over,
                    set.pcscf().portC().at(set.pcscfAddress()),
                    set.ue().portS().at(set.ueAddress())));
  }

  /** Our own set. If that has gone, as when a phone moves while it rings, its successor. */
  private Optional<SaSetEntry> carrier() {
    if (entry.isInstalled()) {
      return Optional.of(entry);
    }
    return ueContext
        .filter(phone -> entry.isAuthenticated())
        .flatMap(phone -> table.outbound(phone.flowToken()))
        .filter(SaSetEntry::isInstalled);
  }
}
