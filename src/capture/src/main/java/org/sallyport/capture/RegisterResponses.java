package org.sallyport.capture;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.core.esp.Side;
import org.sallyport.core.history.Event;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.secagree.Mechanism;
import org.sallyport.core.text.Words;

/** Follows the responses to REGISTER: challenges with their keys and SAs, and the outcome. */
record RegisterResponses(PhoneTable phones, AkaVectors vectors, EspReader esp) {
  private static final int MAX_IDENTITIES = 32;

  void accept(RegisterMessage response) {
    vectors.takeFrom(response.digest());
    PhoneKey.Registration callId = response.callId();
    CapturedPhone phone = phones.find(callId).or(() -> withoutRequest(response)).orElse(null);
    if (phone == null) {
      return;
    }
    boolean toPhone =
        response.vias() == 1 && phone.addresses.contains(response.hop().destination().getAddress());
    Attempt attempt = phone.registration.latest(one -> one.callId.equals(callId)).orElse(null);
    if (toPhone) {
      phone.draw(response.message(), response.hop(), false, response.whole() ? "" : ", incomplete");
      attempt = caughtUp(phone, attempt, response);
    }
    int status = response.message().status();
    if (attempt == null || attempt.sequence != response.sequence()) {
      return;
    }
    attempt.isTakenUp = true;
    if (status < 200) {
      return;
    }
    if (toPhone) {
      attempt.nat = attempt.nat.isEmpty() ? response.nat() : attempt.nat;
    } else {
      attempt.coreStatusLine = Quoted.statusLine(response.message());
    }
    // What the phone was sent counts for more than what the P-CSCF was.
    if (toPhone && (attempt.status == 0 || attempt.relayedVias > 0)) {
      attempt.relayedVias = 0;
      conclude(phone, attempt, response);
    } else if (attempt.status == 0 && attempt.relayedVias == response.vias()) {
      phone.draw(response.message(), response.hop(), false, RegisterRequests.IN_CORE);
      conclude(phone, attempt, response);
    }
  }

  private Optional<CapturedPhone> withoutRequest(RegisterMessage response) {
    String name = response.publicName();
    if (response.vias() != 1 || response.isThirdParty() || name.isEmpty()) {
      return Optional.empty();
    }
    CapturedPhone phone =
        phones
            .find(new PhoneKey.Name(name))
            .or(() -> phones.at(response.hop().destination()).filter(there -> there.impi.isEmpty()))
            .orElseGet(phones::create);
    phone.impi = phone.impi.isEmpty() ? name : phone.impi;
    phones.name(phone, name);
    phones.index(phone, response.callId());
    phones.place(phone, response.hop().destination());
    return Optional.of(phone);
  }

  /** The capture may lack the request. */
  private Attempt caughtUp(CapturedPhone phone, @Nullable Attempt known, RegisterMessage response) {
    if (known != null && known.sequence >= response.sequence()) {
      return known;
    }
    Attempt attempt =
        known != null && known.isChallenged()
            ? known
            : phone.registration.start(response.callId(), response.stamp(), esp.hasSeenAny());
    attempt.advance(response.sequence(), response.stamp());
    attempt.isProtected = response.hop().isProtected();
    return attempt;
  }

  private void conclude(CapturedPhone phone, Attempt attempt, RegisterMessage response) {
    boolean isSecondLook = attempt.status == response.message().status();
    attempt.status = response.message().status();
    attempt.statusLine = Quoted.statusLine(response.message());
    attempt.responded = response.stamp();
    attempt.isCut = !response.whole();
    attempt.warning = Advice.warningOf(response.message()).orElse(null);
    AttemptDiagnosis.OF_THE_PATH.stream()
        .filter(reason -> !attempt.isAccepted() || !response.hop().isProtected())
        .forEach(attempt.faults::remove);
    checkProtection(phone, attempt, response);
    if (attempt.isAccepted()) {
      accepted(phone, attempt, response);
      return;
    }
    if (attempt.answer == Attempt.Answer.RESPONSE && !isSecondLook) {
      notAccepted(phone, attempt, response);
    }
    if (attempt.isChallenged()) {
      challenged(phone, attempt, response);
    }
    if (attempt.relayedVias == 0) {
      try {
        agree(phone, attempt, response);
      } catch (Refusal fault) {
        phone.registration.fault(attempt, response.stamp(), fault);
      }
    }
  }

  /** Only the failure of an authentication may be told in clear (TS 33.203 7.3). */
  private static void checkProtection(
      CapturedPhone phone, Attempt attempt, RegisterMessage response) {
    boolean mayBeClear = attempt.answer != Attempt.Answer.NONE && !attempt.isAccepted();
    if (attempt.isProtected && !response.hop().isProtected() && !mayBeClear) {
      phone.registration.fault(
          attempt,
          response.stamp(),
          new Refusal(
              CaptureReason.RESPONSE_NOT_PROTECTED,
              "The REGISTER came in ESP, but the P-CSCF sent its %s in clear, from port %s to port %s. A phone drops that. Have the P-CSCF send it between the ports of an SA, and check its policies with ip xfrm policy."
                  .formatted(
                      attempt.status,
                      response.hop().source().getPort(),
                      response.hop().destination().getPort())));
    }
  }

  private static void notAccepted(CapturedPhone phone, Attempt attempt, RegisterMessage response) {
    if (attempt.isWrongResponse) {
      phone.registration.fault(
          attempt,
          response.stamp(),
          new Refusal(
              CoreReason.WRONG_RESPONSE,
              "The response does not fit XRES. The phone must digest the raw octets of RES, zeros and all."));
    } else if (attempt.isChallenged() && !response.parameter("stale").equalsIgnoreCase("true")) {
      phone.registration.fault(
          attempt,
          response.stamp(),
          new Refusal(
              CaptureReason.CHALLENGE_REPEATED,
              "The phone answered its challenge, and was challenged again. Either its password or keys are wrong, or the S-CSCF no longer had the challenge. See the S-CSCF's log."));
    }
  }

  private void challenged(CapturedPhone phone, Attempt attempt, RegisterMessage response) {
    Optional<AkaNonce> aka = AkaVectors.nonceOf(response.digest());
    attempt.nonce = response.nonce();
    attempt.rand = aka.map(AkaNonce::rand);
    attempt.set = null;
    if (aka.isEmpty()) {
      attempt.mechanism =
          attempt.mechanism.isEmpty() && !attempt.nonce.isEmpty()
              ? "SIP Digest"
              : attempt.mechanism;
    } else {
      attempt.mechanism = attempt.relayedVias == 0 ? "aka-unprotected" : "AKA";
    }
    if (aka.isPresent() && !vectors.tryOnSim(phone.impi, aka.get())) {
      phone.registration.fault(
          attempt,
          response.stamp(),
          new Refusal(
              CaptureReason.SUBSCRIBER_KEYS_DIFFER,
              "The challenge was not made with the keys that the subscriber file has for this SIM. Compare K and OPc in the file with those in the HSS."));
    }
    // TS 24.229 5.2.2.2: the P-CSCF removes both.
    if (attempt.relayedVias == 0 && (response.digest().has("ck") || response.digest().has("ik"))) {
      phone.registration.fault(
          attempt,
          response.stamp(),
          new Refusal(
              CaptureReason.KEYS_REACHED_PHONE,
              "The 401 to the phone still has the parameters ck and ik, so whoever sees it can read and forge the phone's ESP. Have the P-CSCF remove both from WWW-Authenticate."));
    }
  }

  private void agree(CapturedPhone phone, Attempt attempt, RegisterMessage response)
      throws Refusal {
    List<String> lines = response.message().lines("Security-Server");
    SecurityHeaders headers =
        new SecurityHeaders(
            SecurityHeaders.parse("Security-Client", attempt.securityClient),
            SecurityHeaders.parse("Security-Server", lines));
    if (headers.server().isEmpty()) {
      if (attempt.isChallenged()
          && attempt.offersIpsec()
          && attempt.rand.isPresent()
          && response.whole()) {
        throw new Refusal(
            CaptureReason.NO_SECURITY_SERVER,
            "The phone offers IPsec, but its 401 has no Security-Server, so no SAs can be made. Switch IPsec on in the P-CSCF, and see in its log whether it could install the SAs.");
      }
      return;
    }
    List<Mechanism> common = headers.common();
    if (common.isEmpty() && attempt.isOfferKnown && response.whole()) {
      throw headers.noCommonAlgorithm();
    }
    if (attempt.isChallenged()) {
      attempt.securityServer = response.whole() ? lines : List.of();
      attempt.set = headers.agree(attempt.rand).orElse(null);
      attempt.agreedTls =
          attempt.set == null && common.stream().anyMatch(entry -> entry.name().equals("tls"));
      if (attempt.set != null) {
        install(phone, attempt.set, response.stamp());
      }
    }
  }

  private void install(CapturedPhone phone, AgreedSas set, Stamp stamp) {
    phone.add(set);
    phone.ladder.add(stamp, Event.Kind.SA, Words.of(set.state), set.description());
    for (InetAddress address : List.copyOf(phone.addresses)) {
      for (Side side : Side.values()) {
        set.end(side).stream()
            .flatMap(end -> Stream.of(end.spiC(), end.spiS()))
            .forEach(spi -> phones.index(phone, new PhoneKey.InboundSpi(address, side, spi)));
      }
      set.ue.stream()
          .flatMap(end -> Stream.of(end.portC().at(address), end.portS().at(address)))
          .forEach(socket -> phones.index(phone, new PhoneKey.Endpoint(socket)));
    }
  }

  private void accepted(CapturedPhone phone, Attempt attempt, RegisterMessage response) {
    response.message().identities("P-Associated-URI").stream()
        .limit(MAX_IDENTITIES)
        .forEach(impu -> phones.alias(phone, impu.uri()));
    Duration expiry = response.expiry(attempt.contactUri);
    if (attempt.deregisters || expiry.isZero()) {
      if (attempt.contactUri.equals("*")) {
        phone.registration.unbindAll();
      }
      phone.registration.unbind(attempt.contact);
      return;
    }
    AgreedSas set = attempt.set;
    boolean usesSet =
        set != null
            && (attempt.isProtected || attempt.isOnProtectedPorts || attempt.relayedVias > 0);
    if (set != null && usesSet && set.state == SaSetState.TEMPORARY) {
      set.state = SaSetState.CURRENT;
      phone.ladder.add(response.stamp(), Event.Kind.SA, Words.of(set.state), set.description());
    }
    Optional<AgreedSas> inUse =
        Optional.ofNullable(set)
            .filter(any -> usesSet)
            .or(
                () ->
                    phone
                        .registration
                        .contact(attempt.contact)
                        .flatMap(RegistrationHistory.Contact::set)
                        .filter(any -> attempt.isProtected || attempt.relayedVias > 0));
    String mechanism = inUse.map(AgreedSas::mechanism).orElseGet(() -> mechanism(phone, attempt));
    phone.registration.bind(
        new RegistrationHistory.Contact(
            attempt.contact, mechanism, inUse, response.stamp().at().plus(expiry)));
  }

  private static String mechanism(CapturedPhone phone, Attempt attempt) {
    if (attempt.agreedTls) {
      return "tls";
    }
    if (!attempt.mechanism.isEmpty() && !attempt.isProtected) {
      return attempt.mechanism;
    }
    return phone
        .registration
        .contact(attempt.contact)
        .map(RegistrationHistory.Contact::mechanism)
        .orElse(attempt.isProtected ? "ipsec" : "a REGISTER that was not challenged");
  }
}
