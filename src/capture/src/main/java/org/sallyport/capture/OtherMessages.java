package org.sallyport.capture;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.sallyport.capture.packet.Hop;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.net.Addresses;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;

/** Finds the phone of a message other than REGISTER, and passes over those inside the core. */
record OtherMessages(PhoneTable phones) {
  void accept(SipMessage message, Hop hop, boolean whole) {
    // Some P-CSCFs ping every phone every few seconds, which would crowd out the rest.
    if (message.method().equals("OPTIONS")) {
      return;
    }
    Optional<CapturedPhone> sender = sender(message, hop, whole);
    boolean fromPhone = sender.isPresent();
    sender
        .or(() -> receiver(message, hop, whole))
        .filter(phone -> phone.draw(message, hop, fromPhone, whole ? "" : ", incomplete"))
        .ifPresent(phone -> follow(phone, message, hop, fromPhone));
  }

  /** A phone's own requests, and the responses to them, have only its Via. */
  private Optional<CapturedPhone> sender(SipMessage message, Hop hop, boolean whole) {
    if (message.isRequest() && message.vias().size() != 1) {
      return Optional.empty();
    }
    Optional<CapturedPhone> known = phones.at(hop.source());
    return known.isEmpty()
            && message.isRequest()
            && whole
            && isFromPhone(message)
            && phones.at(hop.destination()).isEmpty()
        ? Optional.of(discover(hop.source(), hop.destination(), message, "From"))
        : known;
  }

  private Optional<CapturedPhone> receiver(SipMessage message, Hop hop, boolean whole) {
    boolean oneVia = message.vias().size() == 1;
    if (!message.isRequest() && !oneVia) {
      return Optional.empty();
    }
    Optional<CapturedPhone> known = phones.at(hop.destination());
    return known.isEmpty() && !oneVia && whole && isToPhone(message, hop)
        ? Optional.of(discover(hop.destination(), hop.source(), message, "P-Called-Party-ID"))
        : known;
  }

  /** Only a node of the core asserts an identity or records a route. */
  private static boolean isFromPhone(SipMessage request) {
    return request.first("Security-Verify").isPresent()
        || (Set.of("INVITE", "MESSAGE").contains(request.method())
            && request.toTag().isEmpty()
            && request
                .select("P-Asserted-Identity", "Record-Route", "P-Charging-Vector")
                .isEmpty());
  }

  private static boolean isToPhone(SipMessage request, Hop hop) {
    Optional<InetAddress> target = request.sipUri().flatMap(uri -> Addresses.literal(uri.host()));
    return target.equals(Optional.of(hop.destination().getAddress()))
        && request.first("Route").isEmpty()
        && (hop.isProtected()
            || hop.outer().inGtp()
            || request.first("P-Called-Party-ID").isPresent());
  }

  private CapturedPhone discover(
      InetSocketAddress socket, InetSocketAddress pcscf, SipMessage request, String header) {
    CapturedPhone phone = phones.create();
    phones.markCore(pcscf.getAddress());
    phones.place(phone, socket);
    phone.identity =
        request
            .address(header)
            .flatMap(NameAddress::identity)
            .map(impu -> Quoted.text(impu.uri()))
            .orElse("");
    phones.alias(phone, phone.identity);
    return phone;
  }

  private void follow(CapturedPhone phone, SipMessage message, Hop hop, boolean fromPhone) {
    if (message.method().equals("NOTIFY") && !fromPhone && endsRegistration(message)) {
      phone.registration.unbindAll();
    }
    if (!Set.of("INVITE", "CANCEL", "BYE").contains(message.method())) {
      return;
    }
    UUID callId = PhoneKey.digest(message.callId());
    Optional<CallLeg> known = phone.call(callId);
    if (message.isRequest()
        && message.method().equals("INVITE")
        && message.toTag().isEmpty()
        && known.filter(call -> !call.isRetriedBy(message, fromPhone)).isEmpty()) {
      known.ifPresent(phone.calls::remove);
      begin(phone, new CallLeg(phone, callId, message, hop, fromPhone));
    } else {
      known.ifPresent(call -> call.accept(message, fromPhone, hop.stamp().at()));
    }
  }

  private void begin(CapturedPhone phone, CallLeg leg) {
    PhoneKey key = new PhoneKey.Caller(leg.callId);
    if (leg.side == CallSide.CALLER) {
      phones.index(phone, key);
    } else {
      phones.find(key).flatMap(caller -> caller.call(leg.callId)).ifPresent(leg::join);
    }
    phone.add(leg);
  }

  /** The network has ended every registration of the user (RFC 3680 5). */
  private static boolean endsRegistration(SipMessage notify) {
    String body = new String(notify.body(), StandardCharsets.UTF_8).replace('\'', '"');
    return notify.first("Event").orElse("").split(";", 2)[0].strip().equals("reg")
        && body.contains("state=\"terminated\"")
        && !body.contains("state=\"active\"");
  }
}
