package org.sallyport.capture;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.capture.packet.Hop;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.aka.Res;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.MalformedHeaderException;

/** Follows each REGISTER: on the phone's link, or between the CSCFs if it is seen only there. */
record RegisterRequests(PhoneTable phones, AkaVectors vectors, EspReader esp) {
  static final String IN_CORE = ", as seen between the CSCFs";

  /** Timer F: a transaction is over by then. */
  private static final Duration TRANSACTION = Duration.ofSeconds(32);

  void accept(RegisterMessage request) {
    boolean fromPhone = request.isFromPhone();
    if (request.isThirdParty() || (!fromPhone && request.publicName().isEmpty())) {
      return;
    }
    CapturedPhone phone = identify(request, fromPhone);
    PhoneKey.Registration callId = request.callId();
    phones.index(phone, callId);
    Attempt attempt =
        phone
            .registration
            .latest(
                one ->
                    one.callId.equals(callId)
                        && one.requested.isWithin(TRANSACTION, request.stamp()))
            .filter(one -> request.sequence() <= one.sequence)
            .orElse(null);
    if (fromPhone) {
      locate(phone, request);
      boolean isNew =
          phone.draw(request.message(), request.hop(), true, request.whole() ? "" : ", incomplete");
      if (attempt == null) {
        attempt = next(phone, request, callId);
      } else if (isNew && attempt.status != 0 && attempt.sequence == request.sequence()) {
        attempt.repeats++;
      }
      if (attempt.sequence == request.sequence()) {
        onPhonesLink(phone, attempt, request);
      }
    } else if (attempt != null) {
      attempt.isTakenUp |= attempt.sequence == request.sequence();
    } else if (!isForwardedUnderAnotherCallId(phone, request)) {
      phone.draw(request.message(), request.hop(), true, IN_CORE);
      next(phone, request, callId).relayedVias = request.vias();
    }
  }

  /** A P-CSCF that is a back-to-back user agent does that. */
  private static boolean isForwardedUnderAnotherCallId(
      CapturedPhone phone, RegisterMessage request) {
    return request.vias() == 1
        && phone
            .registration
            .latest(
                one ->
                    one.relayedVias == 0
                        && one.status == 0
                        && one.requested.isWithin(TRANSACTION, request.stamp()))
            .isPresent();
  }

  private CapturedPhone identify(RegisterMessage request, boolean fromPhone) {
    String given = request.privateName();
    String name =
        given.contains("@") || request.publicName().isEmpty() ? given : request.publicName();
    CapturedPhone phone =
        phones
            .find(new PhoneKey.Name(name))
            .or(() -> phones.find(request.callId()))
            .or(
                () ->
                    phones
                        .at(request.hop().source())
                        .filter(there -> fromPhone && (there.impi.isEmpty() || name.isEmpty())))
            .orElseGet(phones::create);
    if (!name.isEmpty() && (phone.impi.isEmpty() || name.equals(given))) {
      phone.impi = name;
    }
    Stream.of(name, given).filter(one -> !one.isEmpty()).forEach(one -> phones.name(phone, one));
    phones.alias(phone, request.publicName());
    return phone;
  }

  private void locate(CapturedPhone phone, RegisterMessage request) {
    phones.markCore(request.hop().destination().getAddress());
    request
        .message()
        .topVia()
        .ifPresent(
            via ->
                Addresses.literal(via.host())
                    .filter(host -> via.port() <= 65_535)
                    .ifPresent(
                        host ->
                            phones.place(
                                phone,
                                new InetSocketAddress(host, via.port() == 0 ? 5060 : via.port()))));
    phones.place(phone, request.hop().source());
  }

  /** A REGISTER that has not been seen before continues the attempt whose challenge it answers. */
  private Attempt next(CapturedPhone phone, RegisterMessage request, PhoneKey.Registration callId) {
    String nonce = request.nonce();
    Optional<Attempt> challenged =
        phone.registration.latest(
            one ->
                one.isChallenged()
                    && (nonce.isEmpty()
                        ? !request.whole() && one.callId.equals(callId)
                        : one.nonce.equals(nonce)));
    Attempt attempt =
        challenged.orElseGet(
            () -> phone.registration.start(callId, request.stamp(), esp.hasSeenAny()));
    attempt.callId = callId;
    attempt.advance(request.sequence(), request.stamp());
    attempt.isProtected = false;
    attempt.isCut = !request.whole();
    attempt.contact = request.contactName();
    attempt.contactUri = request.contact().map(one -> RegisterMessage.name(one.uri())).orElse("");
    attempt.deregisters = request.expiry(attempt.contactUri).isZero();
    if (request.parameter("integrity-protected").startsWith("tls-")) {
      attempt.mechanism = "tls";
    }
    if (challenged.isPresent()) {
      answered(phone, attempt, request);
    }
    return attempt;
  }

  /** TS 24.229 5.1.1.5.3: the SIM declines with AUTS, or with no response at all. */
  private void answered(CapturedPhone phone, Attempt attempt, RegisterMessage request) {
    Stamp stamp = request.stamp();
    if (!request.parameter("auts").isEmpty()) {
      attempt.answer = Attempt.Answer.AUTS;
      phone.registration.fault(
          attempt,
          stamp,
          ++attempt.resynchronisations == 1
              ? new Refusal(
                  CaptureReason.RESYNCHRONISATION,
                  "The SIM refused the SQN of a challenge, and asked to resynchronise. Once is harmless. If it happens each time, check that the HSS stores the SQN, and that no other HSS serves this SIM.")
              : new Refusal(
                  CoreReason.RESYNCHRONISATION_LOOP,
                  "The SIM still refuses the SQN after a resynchronisation. Check the AMF, and that no other HSS serves this SIM."));
    } else if (request.digest().has("nonce")
        && request.parameter("response").isEmpty()
        && attempt.rand.isPresent()) {
      attempt.answer = Attempt.Answer.MAC_FAILURE;
      phone.registration.fault(
          attempt,
          stamp,
          new Refusal(
              CoreReason.NETWORK_REJECTED,
              "The SIM rejects the challenge, so it and the HSS hold different keys. Check K, and whether OPc was entered as OP or OP as OPc."));
    } else {
      attempt.answer = Attempt.Answer.RESPONSE;
      attempt.faults.remove(CoreReason.NETWORK_REJECTED);
      attempt.faults.remove(CoreReason.RESYNCHRONISATION_LOOP);
      attempt.isWrongResponse =
          attempt.rand.flatMap(vectors::xres).filter(xres -> !fits(xres, request)).isPresent();
    }
  }

  /** RFC 3310 3.3. What we cannot compute is not held against the phone. */
  private static boolean fits(Res xres, RegisterMessage request) {
    try {
      return request.parameter("algorithm").toUpperCase(Locale.ROOT).startsWith("AKAV2")
          || DigestHash.MD5.verifies(xres.bytes(), "REGISTER", request.digest());
    } catch (MalformedHeaderException e) {
      return true;
    }
  }

  /** Runs for each copy too, since a NAT or an ALG between two points changes the later one. */
  private static void onPhonesLink(CapturedPhone phone, Attempt attempt, RegisterMessage request) {
    Hop hop = request.hop();
    attempt.relayedVias = 0;
    attempt.isProtected |= hop.isProtected();
    attempt.nat = attempt.nat.isEmpty() ? request.nat() : attempt.nat;
    AgreedSas set = attempt.set;
    if (attempt.status != 0) {
      return;
    }
    if (attempt.answer != Attempt.Answer.RESPONSE || set == null) {
      attempt.securityClient = request.message().lines("Security-Client");
      attempt.isOfferKnown = request.whole();
      return;
    }
    attempt.isOnProtectedPorts =
        set.carries(Side.PCSCF, hop.source().getPort(), hop.destination().getPort());
    if (!attempt.isProtected) {
      phone.registration.fault(attempt, request.stamp(), notProtected(attempt));
    }
    if (request.whole() && !attempt.securityServer.isEmpty()) {
      try {
        new SecurityHeaders(
                SecurityHeaders.parse(
                    "Security-Client", attempt.isOfferKnown ? attempt.securityClient : List.of()),
                SecurityHeaders.parse("Security-Server", attempt.securityServer))
            .verify(
                SecurityHeaders.parse(
                    "Security-Verify", request.message().lines("Security-Verify")),
                SecurityHeaders.parse(
                    "Security-Client", request.message().lines("Security-Client")));
      } catch (Refusal mismatch) {
        phone.registration.fault(attempt, request.stamp(), mismatch);
      }
    }
  }

  private static Refusal notProtected(Attempt attempt) {
    return new Refusal(
        CaptureReason.ANSWER_NOT_PROTECTED,
        attempt.isOnProtectedPorts
            ? "The phone's answer to the challenge is in clear, between the protected ports. The capture cannot tell whether the phone sent it so, or it was captured after decryption. Capture on the interface towards the phone."
            : "The phone answered the challenge in clear, although it had agreed on SAs. It could probably not install them. See the phone's log.");
  }
}
