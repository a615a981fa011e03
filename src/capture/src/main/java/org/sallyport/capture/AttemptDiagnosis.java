package org.sallyport.capture;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.capture.packet.Gaps;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Reason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.Mode;

/**
 * Says why an attempt did not end in a 200.
 *
 * @param end when the phone started another attempt, or else the end of the capture
 * @param wasGivenUp whether it did start another
 */
record AttemptDiagnosis(
    CapturedPhone phone, Attempt attempt, Instant end, boolean wasGivenUp, boolean capturedEsp) {
  /** A SIM and a core each answer well within this time. */
  static final Duration PATIENCE = Duration.ofSeconds(2);

  /** These explain a failure whatever the core answered. The first that was found counts. */
  private static final List<Reason> DECISIVE =
      List.of(
          CoreReason.NETWORK_REJECTED,
          CoreReason.BAD_AUTS,
          CoreReason.RESYNCHRONISATION_LOOP,
          CoreReason.UNKNOWN_SUBSCRIBER,
          CoreReason.IDENTITIES_DONT_MATCH,
          CoreReason.HSS_REFUSED,
          CoreReason.HSS_FAILED,
          AccessReason.SECURITY_VERIFY_MISMATCH,
          AccessReason.SECURITY_CLIENT_MISMATCH,
          CoreReason.WRONG_RESPONSE,
          AccessReason.NO_COMMON_ALGORITHM);

  /** These explain only why a message got no answer. */
  static final List<Reason> OF_THE_PATH =
      List.of(
          CaptureReason.ESP_UNKNOWN_SPI,
          AccessReason.ESP_INTEGRITY_FAILED,
          CaptureReason.ESP_WRONG_PORTS,
          CaptureReason.FRAGMENTS_LOST,
          CaptureReason.ICMP_ERROR);

  /** Empty if it succeeded, or has a challenge without SAs that is not answered. */
  Optional<Refusal> cause() {
    if (attempt.isAccepted()) {
      return attempt.repeats < 2 ? Optional.empty() : Optional.of(notReceived());
    }
    if (attempt.warning != null) {
      return Optional.of(attempt.warning);
    }
    return first(DECISIVE)
        .or(
            () -> {
              if (attempt.isChallenged()) {
                return afterChallenge();
              }
              return Optional.of(attempt.status == 0 ? unanswered() : refused());
            });
  }

  /** A NAT is no fault if the SAs are in a tunnel. */
  Optional<Refusal> nat() {
    if (attempt.nat.isEmpty() || (attempt.set != null && attempt.set.mode == Mode.UDP_TUNNEL)) {
      return Optional.empty();
    }
    return refusal(
        AccessReason.NAT_DETECTED,
        attempt.nat
            + ". ESP in transport mode cannot cross NAT; route the phones' addresses to the P-CSCF instead.");
  }

  private Refusal notReceived() {
    return first(OF_THE_PATH)
        .or(() -> first(List.of(CaptureReason.RESPONSE_NOT_PROTECTED)))
        .orElse(
            new Refusal(
                CaptureReason.RESPONSE_NOT_RECEIVED,
                "The phone sent its REGISTER "
                    + attempt.repeats
                    + " more times after the "
                    + attempt.status
                    + ", so it did not get that response, or dropped it. Check the route from the P-CSCF back to the phone, and that IP fragments pass."));
  }

  private Refusal refused() {
    String answered = "The core answered the REGISTER with " + attempt.statusLine;
    if (attempt.answer == Attempt.Answer.AUTS) {
      return new Refusal(
          CaptureReason.RESYNCHRONISATION,
          answered
              + ", when the SIM asked to resynchronise its SQN. Check that the S-CSCF passes AUTS to the HSS, or raise the subscriber's SQN there.");
    }
    Optional<Refusal> known =
        switch (attempt.status) {
          case 420 ->
              refusal(
                      AccessReason.SEC_AGREE_UNSUPPORTED,
                      answered + ". Switch IPsec on in the P-CSCF, or off in the phone.")
                  .filter(any -> attempt.offersIpsec());
          case 421, 494 ->
              refusal(
                      attempt.status == 421
                          ? AccessReason.SEC_AGREE_REQUIRED
                          : AccessReason.NO_SECURITY_CLIENT,
                      answered + ", and the phone offers no security. Switch IPsec on in it.")
                  .filter(any -> attempt.isOfferKnown && attempt.securityClient.isEmpty());
          case 423 ->
              refusal(
                  CoreReason.INTERVAL_TOO_BRIEF,
                  answered + ". The phone should ask for a longer expiry.");
          default -> Optional.empty();
        };
    return known
        .or(this::hssSilent)
        .or(
            () ->
                first(
                    List.of(
                        CaptureReason.SIGNALLING_BEARER_REFUSED,
                        AccessReason.MALFORMED_SECURITY_HEADER)))
        .orElse(
            new Refusal(
                CaptureReason.REGISTER_REFUSED,
                answered
                    + ". The capture does not tell why; the log of the CSCFs or the HSS does."));
  }

  private Refusal unanswered() {
    return first(OF_THE_PATH)
        .or(this::cut)
        .or(this::otherAlgorithms)
        .or(this::hssSilent)
        .or(() -> first(List.of(CaptureReason.ANSWER_NOT_PROTECTED)))
        .or(() -> attempt.isProtected ? nat() : Optional.empty())
        .or(() -> tooEarly(attempt.requested, "the REGISTER", "its response"))
        .or(() -> attempt.isProtected ? unreadResponse() : Optional.empty())
        .orElseGet(this::noResponse);
  }

  private Refusal noResponse() {
    AgreedSas set = attempt.set;
    if (set != null && attempt.isProtected && !attempt.isTakenUp) {
      return challengeUnanswered(set, "the P-CSCF did not answer the REGISTER in it");
    }
    String rest =
        ". Check that the P-CSCF listens on that address and port, that no firewall drops the packets, and that it reaches the I-CSCF.";
    if (!attempt.coreStatusLine.isEmpty()) {
      rest =
          ", although the P-CSCF got "
              + attempt.coreStatusLine
              + ". See the P-CSCF's log, and its route to the phone.";
    } else if (attempt.isTakenUp || attempt.relayedVias > 0) {
      rest =
          ", although it reached the P-CSCF. Check that the I-CSCF and the S-CSCF run, and that the P-CSCF finds them in DNS.";
    }
    return new Refusal(
        CaptureReason.REGISTER_UNANSWERED,
        "The REGISTER got no final response in "
            + Quoted.seconds(attempt.requested.until(end))
            + rest);
  }

  private Optional<Refusal> cut() {
    return refusal(
            CaptureReason.CANNOT_TELL,
            "The capture cannot tell, because it has only the start of some packets. Capture with -s 0 and no filter.")
        .filter(any -> attempt.isCut || phone.gaps.has(Gaps.Kind.SNAPPED));
  }

  private Optional<Refusal> unreadResponse() {
    return refusal(
            CaptureReason.CANNOT_TELL,
            "The capture cannot tell, because the REGISTER's response may be in ESP that could not be read. Capture whole packets, from before the phone attaches.")
        .filter(any -> phone.hasUnreadEsp);
  }

  private Optional<Refusal> afterChallenge() {
    AgreedSas set = attempt.set;
    Optional<Refusal> found =
        nat()
            .filter(any -> set != null || (attempt.offersIpsec() && !attempt.agreedTls))
            .or(() -> first(OF_THE_PATH))
            .or(
                () ->
                    first(
                        List.of(
                            CaptureReason.CHALLENGE_REPEATED,
                            AccessReason.MALFORMED_SECURITY_HEADER,
                            CaptureReason.NO_SECURITY_SERVER)));
    if (found.isPresent()) {
      return found;
    }
    // A protected REGISTER that is repeated is itself ESP, perhaps on an SPI that is used again.
    if (set != null && set.heard != null && !(attempt.isProtected && attempt.repeats > 0)) {
      return otherAlgorithms().or(() -> Optional.of(espWithoutRegister(set)));
    }
    if (attempt.repeats > 0) {
      return Optional.of(notReceived());
    }
    if (set == null && attempt.isCut) {
      return cut();
    }
    if (attempt.agreedTls) {
      return refusal(
          CaptureReason.CANNOT_TELL,
          "The capture cannot tell, because the phone and the P-CSCF agreed on TLS, which is not decrypted. Capture between the CSCFs too.");
    }
    if (attempt.relayedVias > 0) {
      return refusal(
          CaptureReason.CANNOT_TELL,
          "No answer to the challenge came through the P-CSCF, and the capture cannot tell why, because it lacks the phone's side. Capture on all interfaces of the P-CSCF.");
    }
    return tooEarly(attempt.responded, "the 401", set == null ? "an answer" : "any ESP")
        .or(() -> Optional.ofNullable(set).map(this::silence));
  }

  private Refusal silence(AgreedSas set) {
    String after =
        " arrived from the phone in the "
            + Quoted.seconds(attempt.responded.until(end))
            + " after the challenge. ";
    String filter =
        capturedEsp
            ? ""
            : " The capture has no ESP at all, so it cannot tell whether its own filter left that out.";
    return set.mode == Mode.UDP_TUNNEL
        ? new Refusal(
            AccessReason.NO_TUNNEL_ARRIVED,
            "No ESP in UDP"
                + after
                + "Let UDP port 4500 and IP fragments pass between the NAT and the P-CSCF, both ways."
                + filter)
        : new Refusal(
            AccessReason.NO_ESP_ARRIVED,
            "No ESP"
                + after
                + "Either the 401 did not reach the phone, the phone gave up, or something on the path blocks IP protocol 50."
                + filter);
  }

  private Refusal espWithoutRegister(AgreedSas set) {
    if (!set.isRead) {
      return new Refusal(
          CaptureReason.CANNOT_TELL,
          set.keys.isPresent() || !set.agreed.encrypts()
              ? "The phone answered in ESP, but the capture cannot tell more, because it has only the start of each packet. Capture with -s 0."
              : "The phone answered in ESP with "
                  + set.agreed
                  + ", but the capture cannot tell more, because it has no keys for that. Give the SIM's keys with --subscribers FILE, or capture Cx or the S-CSCF's 401 too.");
    }
    String what = "no REGISTER came out of it";
    if (set.synFromPhone && !set.synAccepted) {
      what =
          "the P-CSCF " + (set.resetByPcscf ? "refused" : "did not answer") + " the TCP SYN in it";
    }
    Refusal unanswered = challengeUnanswered(set, what);
    return set.resetByPcscf
        ? unanswered
        : tooEarly(attempt.responded, "the 401", "a REGISTER in the ESP").orElse(unanswered);
  }

  private static Refusal challengeUnanswered(AgreedSas set, String what) {
    boolean isChecked = set.used != null;
    return new Refusal(
        AccessReason.CHALLENGE_UNANSWERED,
        "ESP from the phone %s, but %s. %sOn the P-CSCF, check with ip xfrm state that the SAs exist and have %s, that it listens on port %s with UDP and TCP, and that its firewall accepts the decrypted packets."
            .formatted(
                isChecked ? "passed its check" : "arrived",
                what,
                isChecked
                    ? ""
                    : "Without keys, the capture cannot tell whether the ESP passes its check. ",
                set.agreed,
                set.pcscf.portS()));
  }

  private Optional<Refusal> otherAlgorithms() {
    AgreedSas set = attempt.set;
    if (set == null || set.transform() == set.agreed) {
      return Optional.empty();
    }
    return refusal(
        AccessReason.ESP_INTEGRITY_FAILED,
        "The phone protects its ESP with "
            + set.transform()
            + ", but the agreement was "
            + set.agreed
            + ", so the packets fail their check. Have the P-CSCF name only the pair that the phone uses.");
  }

  private Optional<Refusal> hssSilent() {
    Stamp asked = phone.hssAsked;
    return asked == null
            || phone.gaps.has(Gaps.Kind.SNAPPED)
            || asked.frame() < attempt.requested.frame()
            || asked.until(end).compareTo(PATIENCE) < 0
        ? Optional.empty()
        : refusal(
            CoreReason.HSS_UNREACHABLE,
            "The HSS did not answer the request in packet "
                + asked.frame()
                + ". Check that the HSS runs, and see its log.");
  }

  private Optional<Refusal> tooEarly(Stamp since, String after, String awaited) {
    Duration waited = since.until(end);
    return wasGivenUp || waited.compareTo(PATIENCE) >= 0
        ? Optional.empty()
        : refusal(
            CaptureReason.CANNOT_TELL,
            "The capture cannot tell, because it ends %s after %s, without %s. Capture for longer. If it did run on, then nothing came that passed its filter."
                .formatted(Quoted.seconds(waited), after, awaited));
  }

  private Optional<Refusal> first(List<Reason> reasons) {
    return reasons.stream()
        .flatMap(reason -> Stream.ofNullable(attempt.faults.get(reason)))
        .findFirst();
  }

  private static Optional<Refusal> refusal(Reason reason, String text) {
    return Optional.of(new Refusal(reason, text));
  }
}
