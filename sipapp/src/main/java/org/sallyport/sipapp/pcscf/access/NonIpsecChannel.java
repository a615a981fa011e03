package org.sallyport.sipapp.pcscf.access;

import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.function.Supplier;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipUri;

/**
 * A transaction outside any SA: on a TLS connection, or in clear. It speaks only with the address
 * that a packet came from.
 *
 * @param reconnect what to try if the way is a TCP connection that has closed
 * @param dialogs asked only when needed, since an unauthenticated sender's must be signed
 */
record NonIpsecChannel(
    Flow way,
    Optional<Flow> reconnect,
    Optional<NonIpsecBinding> binding,
    Supplier<DialogOwner> dialogs)
    implements UeChannel {
  static NonIpsecChannel forResponses(Flow arrival, NonIpsecBinding binding) {
    return new NonIpsecChannel(
        arrival, Optional.empty(), Optional.of(binding), () -> DialogOwner.of(binding.ueContext()));
  }

  /**
   * The way that the REGISTER came. An Early IMS phone owns its whole address, so may name a port.
   */
  static NonIpsecChannel forRequest(NonIpsecBinding binding, Optional<SipUri> contact) {
    Flow registered = binding.origin();
    Optional<InetSocketAddress> named =
        contact
            .filter(uri -> binding.mechanism() == AccessMechanism.GIBA)
            .flatMap(SipUri::socket)
            .filter(socket -> socket.getAddress().equals(registered.remote().getAddress()));
    InetSocketAddress anyPort = new InetSocketAddress(registered.local().getAddress(), 0);
    return new NonIpsecChannel(
        named
            .filter(socket -> registered.transport() == Transport.UDP)
            .map(socket -> new Flow(Transport.UDP, registered.local(), socket))
            .orElse(registered),
        named.map(socket -> new Flow(Transport.TCP, anyPort, socket)),
        Optional.of(binding),
        () -> DialogOwner.of(binding.ueContext()));
  }

  @Override
  public Optional<UeContext> ueContext() {
    return binding.map(NonIpsecBinding::ueContext);
  }

  @Override
  public DialogOwner owner() {
    return dialogs.get();
  }

  @Override
  public Object peer() {
    return way;
  }

  @Override
  public Optional<Flow> flow() {
    return Optional.of(way);
  }

  @Override
  public Optional<Flow> fallback(Flow failed) {
    return reconnect.filter(other -> failed.equals(way) && way.transport() == Transport.TCP);
  }

  @Override
  public Optional<Flow> overTcp(Flow udp) {
    return reconnect;
  }

  /** TR 33.978 6.2.3.2.2: never a protected port. */
  @Override
  public InetSocketAddress sentBy() {
    return way.local();
  }

  @Override
  public void admitResponse(Flow arrival) throws Refusal {
    boolean fromBearer =
        binding.filter(known -> known.mechanism() == AccessMechanism.GIBA).isPresent()
            && arrival.remote().getAddress().equals(way.remote().getAddress());
    if (!arrival.equals(way) && !fromBearer) {
      throw new Refusal(
          SipReason.STRAY_RESPONSE,
          "A response came by " + arrival + ", where its request did not go.");
    }
  }
}
