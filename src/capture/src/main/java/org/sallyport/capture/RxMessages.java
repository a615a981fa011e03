package org.sallyport.capture;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.call.BearerFate;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.history.Event;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.text.Words;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.Result;
import org.sallyport.policy.rx.RxApplication;
import org.sallyport.policy.rx.RxAvp;
import org.sallyport.policy.rx.RxCommand;
import org.sallyport.policy.rx.SpecificAction;

/** Draws Rx on its phone's ladder, and tells a call what became of its bearer (TS 29.214). */
final class RxMessages {
  static final int APPLICATION = 16_777_236;
  private static final int MAX_SESSIONS = 50_000;
  private static final long AF_SIGNALLING = 2;
  private static final List<String> MEDIA_TYPES = List.of("audio", "video");

  private final PhoneTable phones;

  /** The Call-ID of each session that is for media. */
  private final BoundedMap<PhoneKey.Session, UUID> calls = new BoundedMap<>(MAX_SESSIONS);

  /** For a media session whose call is not in the capture. */
  private static final UUID UNSEEN_CALL = new UUID(0, 0);

  private boolean seen;

  RxMessages(PhoneTable phones) {
    this.phones = phones;
  }

  boolean hasSeenAny() {
    return seen;
  }

  void accept(DiameterMessage message) {
    seen = true;
    for (RxCommand command : RxCommand.values()) {
      if (command.code() == message.command()) {
        phones
            .find(message.session())
            .or(() -> byAddress(message.avps()))
            .filter(message::isFirstSightingFor)
            .ifPresent(phone -> follow(phone, command, message));
      }
    }
  }

  /** Framed-IPv6-Prefix has two octets before the prefix (RFC 3162 2.3). */
  private Optional<CapturedPhone> byAddress(Avps avps) {
    return avps.find(RxAvp.FRAMED_IP_ADDRESS, octets -> octets)
        .flatMap(octets -> byOctets(octets))
        .or(
            () ->
                avps.find(RxAvp.FRAMED_IPV6_PREFIX, octets -> octets)
                    .filter(octets -> octets.length > 2)
                    .flatMap(octets -> byOctets(Arrays.copyOfRange(octets, 2, 18))));
  }

  private Optional<CapturedPhone> byOctets(byte[] octets) {
    try {
      return phones
          .find(new PhoneKey.Address(InetAddress.getByAddress(octets)))
          .or(() -> phones.find(PhoneKey.Network.of(octets)));
    } catch (UnknownHostException wrongLength) {
      return Optional.empty();
    }
  }

  private void follow(CapturedPhone phone, RxCommand command, DiameterMessage message) {
    PhoneKey.Session session = message.session();
    boolean isRequest = message.isRequest();
    boolean isPcscfs = command == RxCommand.AA || command == RxCommand.SESSION_TERMINATION;
    String media = isRequest ? media(message.avps()) : "";
    phones.index(phone, session);
    phone.ladder.add(
        message.stamp(),
        isPcscfs == isRequest ? Event.Kind.TO_POLICY : Event.Kind.FROM_POLICY,
        command.abbreviation(isRequest),
        isRequest ? media : "result " + Result.read(message.avps()).code());
    if (!media.isEmpty() && calls.get(session).isEmpty()) {
      calls.put(
          session,
          phone
              .lastCall()
              .filter(call -> !call.isEnded())
              .map(call -> call.callId)
              .orElse(UNSEEN_CALL));
    }
    Optional<CallLeg> call = calls.get(session).flatMap(phone::call);
    if (command == RxCommand.AA && isRequest) {
      call.ifPresent(leg -> leg.bearerAsked(message.stamp().at()));
    } else if (command == RxCommand.AA) {
      answered(phone, call, message);
    } else if (command == RxCommand.SESSION_TERMINATION) {
      calls.remove(session);
    } else if (isRequest) {
      call.filter(leg -> !leg.isEnded()).ifPresent(leg -> reported(phone, leg, command, message));
    }
  }

  private void answered(CapturedPhone phone, Optional<CallLeg> call, DiameterMessage answer) {
    Result result = Result.read(answer.avps());
    String detail = "the PCRF answered " + result.code();
    if (result.isSuccess()) {
      call.ifPresent(leg -> leg.bearer(BearerFate.GRANTED, ""));
    } else if (calls.get(answer.session()).isPresent()) {
      call.ifPresent(leg -> leg.bearer(fate(result), detail));
      phone.ladder.note(
          answer.stamp(),
          new Refusal(
              CallReason.NO_MEDIA_BEARER,
              "The phone got no bearer for a call: "
                  + detail
                  + ". The log of the policy function has the cause."));
    } else {
      phone.registration.fault(
          answer.stamp(),
          new Refusal(
              CaptureReason.SIGNALLING_BEARER_REFUSED,
              "The P-CSCF asked about the phone's signalling bearer, and "
                  + detail
                  + ". Check that the PCRF knows the phone's address: there must be no NAT before the P-CSCF."));
    }
  }

  private static BearerFate fate(Result result) {
    if (result.code() == RxApplication.NO_IP_CAN_SESSION.code()) {
      return BearerFate.UNKNOWN_ADDRESS;
    }
    return result.code() == RxApplication.NOT_AUTHORIZED.code()
        ? BearerFate.NOT_AUTHORIZED
        : BearerFate.REFUSED;
  }

  private static void reported(
      CapturedPhone phone, CallLeg leg, RxCommand command, DiameterMessage request) {
    List<Long> actions = request.avps().all(RxAvp.SPECIFIC_ACTION, Avps::number);
    Optional<SpecificAction> action =
        Stream.of(SpecificAction.values())
            .filter(one -> actions.contains((long) one.value))
            .findFirst();
    String detail =
        action
            .map(one -> "the PCRF reported " + Words.of(one))
            .orElse("the PCRF aborted the session");
    if (action.equals(Optional.of(SpecificAction.FAILED_RESOURCES_ALLOCATION))) {
      leg.bearer(BearerFate.REFUSED, detail);
    } else if (action.isPresent() || command == RxCommand.ABORT_SESSION) {
      leg.bearer(BearerFate.LOST, detail);
      phone.ladder.note(
          request.stamp(),
          new Refusal(
              CallReason.BEARER_LOST,
              "The phone lost the bearer of a call: " + detail + ". See the log of the SMF."));
    }
  }

  /** Such as "audio, video". Empty for the session that a P-CSCF opens at registration. */
  private static String media(Avps request) {
    return request.groups(RxAvp.MEDIA_COMPONENT_DESCRIPTION).stream()
        .filter(
            component ->
                component.groups(RxAvp.MEDIA_SUB_COMPONENT).stream()
                    .noneMatch(
                        flows -> flows.all(RxAvp.FLOW_USAGE, Avps::number).contains(AF_SIGNALLING)))
        .flatMap(component -> component.find(RxAvp.MEDIA_TYPE, Avps::number).stream())
        .filter(type -> type < MEDIA_TYPES.size())
        .map(type -> MEDIA_TYPES.get(type.intValue()))
        .distinct()
        .collect(Collectors.joining(", "));
  }
}
