package org.sallyport.sipapp.pcscf.access;

import java.net.InetAddress;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaTable;
import org.sallyport.sip.message.SipUri;

/** Finds phones by the way that a packet came or by their flow token, whatever their mechanism. */
public final class UeLocator {
  private final SaTable table;
  private final NonIpsecBindings bindings;
  private final EmergencyFlowTokens emergency = new EmergencyFlowTokens();

  public UeLocator(SaTable table, NonIpsecBindings bindings) {
    this.table = table;
    this.bindings = bindings;
  }

  Optional<SaChannel> protectedSender(Flow arrival) {
    return setOf(arrival).map(entry -> SaChannel.forResponses(table, entry, arrival));
  }

  public Optional<SaSetEntry> setOf(Flow flow) {
    return table.find(flow.remote(), flow.local());
  }

  /** The contact whose SA, connection or address this is. */
  Optional<ContactKey> contactAt(Flow flow) {
    return setOf(flow)
        .map(SaSetEntry::contactKey)
        .or(() -> bindings.from(flow).map(NonIpsecBinding::contactKey));
  }

  public Optional<Impi> userAt(Flow flow) {
    return contactAt(flow).map(ContactKey::impi);
  }

  /** Whether the contact is registered at this address. */
  boolean isAt(ContactKey contactKey, InetAddress address) {
    return table
        .outbound(contactKey)
        .map(entry -> entry.set().ueAddress())
        .or(() -> bindings.of(contactKey).map(known -> known.origin().remote().getAddress()))
        .filter(address::equals)
        .isPresent();
  }

  /** The phone with this token, if it is still registered at this address. */
  public Optional<UeContext> registeredAt(FlowToken flowToken, InetAddress address) {
    return towards(flowToken, Optional.empty(), false)
        .flatMap(UeChannel::ueContext)
        .filter(phone -> isAt(phone.contactKey(), address));
  }

  /** Whether this is the SA or the address of a registered phone. It takes no lock. */
  boolean isRegistered(Flow flow) {
    return setOf(flow).filter(SaSetEntry::carriesService).isPresent()
        || bindings.from(flow).isPresent();
  }

  void used(SaChannel channel) {
    table.used(channel.entry());
  }

  NonIpsecChannel plainSender(Flow arrival) {
    return bindings
        .from(arrival)
        .map(known -> NonIpsecChannel.forResponses(arrival, known))
        .orElseGet(() -> emergency.channel(arrival));
  }

  /**
   * The channel for a new request to a phone.
   *
   * @param orJustEnded true to reach also a phone that has just been de-registered
   */
  public Optional<UeChannel> towards(
      FlowToken flowToken, Optional<SipUri> contact, boolean orJustEnded) {
    Optional<Transport> wanted =
        contact.flatMap(SipUri::transport).filter(Transport.PLAIN::contains);
    return table
        .outbound(flowToken)
        .or(() -> table.retired(flowToken).filter(any -> orJustEnded))
        .<UeChannel>map(
            entry ->
                SaChannel.forRequest(
                    table, entry, wanted.orElse(entry.ueContext().orElseThrow().transport())))
        .or(
            () ->
                bindings
                    .to(flowToken)
                    .or(() -> bindings.ended(flowToken).filter(any -> orJustEnded))
                    .map(known -> NonIpsecChannel.forRequest(known, contact)))
        .or(() -> emergency.towards(flowToken));
  }

  /** The way to the phone that had the token before the present one, while that way is kept. */
  public Optional<UeChannel> towardsReplaced(FlowToken flowToken, Optional<SipUri> contact) {
    Transport transport =
        contact.flatMap(SipUri::transport).filter(Transport.PLAIN::contains).orElse(Transport.UDP);
    return table
        .retired(flowToken)
        .<UeChannel>map(entry -> SaChannel.forRequest(table, entry, transport))
        .or(
            () ->
                bindings.ended(flowToken).map(known -> NonIpsecChannel.forRequest(known, contact)));
  }

  /** The contact with this token, also just after its registration has ended. */
  public Optional<ContactKey> contactOf(FlowToken flowToken) {
    return towards(flowToken, Optional.empty(), true)
        .flatMap(UeChannel::ueContext)
        .map(UeContext::contactKey);
  }

  /** An emergency call of the contact has begun, or has ended. */
  public void countEmergencyCalls(ContactKey contactKey, int change) {
    table.countEmergencyCalls(contactKey, change);
  }

  /** Changes the identities of the phone with this token, unless it has gone. */
  public void revise(FlowToken flowToken, UnaryOperator<UeContext> change) {
    UnaryOperator<UeContext> ifSame =
        phone -> phone.flowToken().equals(flowToken) ? change.apply(phone) : phone;
    table.outbound(flowToken).ifPresent(entry -> table.revise(entry.contactKey(), ifSame));
    bindings
        .to(flowToken)
        .ifPresent(known -> bindings.revise(known.ueContext().contactKey(), ifSame));
  }
}
