package org.sallyport.core.history;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Reason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.reason.RouteReason;
import org.sallyport.core.reason.SmsReason;

/**
 * Reads a verdict from a phone's events, newest first, and from how the phone stands now.
 *
 * @param registeredBy the mechanism, if the phone is registered
 * @param unanswered what the back end has received, if a challenge with SAs is waiting for its
 *     answer
 */
public record Diagnosis(
    List<Event> events, Optional<String> registeredBy, Optional<Refusal> unanswered) {
  /** These are about a call or a stray packet, and say nothing of an attempt to register. */
  private static final Set<String> ASIDE =
      Set.of(
          "unknown-callee",
          "callee-not-registered",
          "caller-not-registered",
          "not-registered",
          "flow-failed",
          "next-hop-unreachable",
          "no-answer",
          "stray-response",
          "unknown-transaction",
          "unknown-dialog",
          "not-in-dialog",
          "wrong-sa",
          "no-sa",
          "unprotected-message",
          "tls-not-registered",
          "tls-idle",
          "sigcomp-state-lost",
          "sigcomp-nack",
          "emergency-not-served",
          "emergency-registration",
          "emergency-only",
          "emergency-deregistration",
          "no-matching-contact",
          "name-not-resolved",
          "subscription-forbidden",
          "malformed-subscribe",
          "too-many-hops",
          "radius-other-bearer",
          "reg-event-forbidden");

  private static final Set<String> OF_A_CALL =
      Stream.<Reason[]>of(CallReason.values(), RouteReason.values(), SmsReason.values())
          .flatMap(Stream::of)
          .map(Reason::code)
          .collect(Collectors.toSet());

  /** Any message can cause these. They explain a failed registration only if a REGISTER did. */
  private static final Set<String> OF_ANY_MESSAGE =
      Set.of(
          "malformed-message",
          "unsupported-version",
          "message-too-large",
          "bad-extension",
          "not-first-hop",
          "overload",
          "core-busy",
          "too-many-transactions",
          "internal-error",
          "untrusted-peer",
          "hss-unreachable",
          "bearer-address-mismatch");

  /** These come before any message is read, so they may be anybody's at the phone's address. */
  private static final Pattern OF_ANY_CONNECTION =
      Pattern.compile("tls-.*|sigcomp-.*|slow-peer|too-many-connections");

  /** What to do, beyond what the refusal's own text says. */
  private static final Map<String, String> CURES =
      Map.ofEntries(
          Map.entry(
              "no-esp-arrived",
              "Let protocol 50 and IP fragments pass between the phone and the P-CSCF, both ways."),
          Map.entry(
              "esp-integrity-failed",
              "Put a pair that the phone handles well first in the setting algorithms, such as hmac-sha-1-96/aes-cbc."),
          Map.entry("challenge-unanswered", "If it does, read the phone's ESP in Wireshark."),
          Map.entry(
              "wrong-response",
              "Compare the phone's Authorization with the challenge, in sallyport trace."),
          Map.entry(
              "security-verify-mismatch",
              "Switch off any SIP ALG on the path, or shorten the setting algorithms."),
          Map.entry("security-client-mismatch", "Switch off any SIP ALG on the path."),
          Map.entry(
              "signalling-path-lost",
              "Have the phone attach again. If it had not left, see the log of the SMF."),
          Map.entry(
              "home-network-unreachable",
              "Check that its I-CSCF runs, and the settings home-network, dns-servers and core-address."),
          Map.entry("home-network-refused", "The log of its I-CSCF, S-CSCF or HSS has the cause."),
          Map.entry("backend-refused", "Run sallyport doctor."),
          Map.entry(
              "hss-unreachable", "Check that the HSS runs, and that the setting hss names it."),
          Map.entry(
              "bearer-address-mismatch",
              "Remove any NAT before the P-CSCF, and see that the gateway sends a START for each new address."),
          Map.entry(
              "wrong-password", "Set the same password in the phone and in the subscriber file."),
          Map.entry(
              "no-password",
              "Give the subscriber one, with sallyport subscribers add --password."));

  public Verdict verdict() {
    for (int i = events.size() - 1; i >= 0; i--) {
      Event event = events.get(i);
      if (isCause(i)) {
        return failed(event.text(), event.detail());
      }
      if (isSent(event, "200 (REGISTER)")) {
        return standing(
            new Verdict(
                "registration-ended",
                false,
                "The phone's last REGISTER succeeded, but it is not registered now.",
                "It has de-registered, expired or been removed; the last lines show which. Have it register again."));
      }
      if (isSent(event, "401 (REGISTER)")
          && !(i > 0 && events.get(i - 1).text().equals("early-security-required"))) {
        return unanswered
            .map(cause -> failed(cause.reason().code(), cause.text()))
            .orElse(
                withNote(
                    "challenge-open",
                    "The phone has not answered its challenge.",
                    "Check that it has its password or keys, and for TLS that it can reach the TLS port."));
      }
    }
    // What could not be read may have been the REGISTER.
    Optional<Event> unread =
        events.stream().filter(Diagnosis::isRefusal).reduce((earlier, later) -> later);
    return standing(
        unread
            .map(last -> failed(last.text(), last.detail()))
            .orElse(
                new Verdict(
                    "never-heard",
                    false,
                    "No REGISTER of this phone has arrived lately.",
                    "Check its IMS APN, the P-CSCF address that it is given, and that port 5060 is open. If it uses TLS, ask by its address.")));
  }

  private Verdict standing(Verdict otherwise) {
    return registeredBy
        .map(how -> new Verdict("registered", true, "The phone is registered, by " + how + ".", ""))
        .orElse(otherwise);
  }

  /** A refusal's first sentence is its cause, and the rest is advice. */
  private Verdict failed(String code, String text) {
    String[] parts = text.split("(?<=\\.) (?=[A-Z])", 2);
    String cure =
        ((parts.length == 2 ? parts[1] : "") + " " + CURES.getOrDefault(code, "")).strip();
    return withNote(code, parts[0], cure.isEmpty() ? "See " + code + " in docs/reasons.md." : cure);
  }

  private Verdict withNote(String code, String sentence, String cure) {
    return new Verdict(
        code,
        false,
        sentence,
        cure
            + registeredBy
                .map(how -> " An earlier registration, by " + how + ", still stands.")
                .orElse(""));
  }

  private boolean isCause(int index) {
    Event event = events.get(index);
    if (!isRefusal(event)) {
      return false;
    }
    if (OF_ANY_CONNECTION.matcher(event.text()).matches()) {
      return registeredBy.isEmpty();
    }
    return !OF_ANY_MESSAGE.contains(event.text()) || followsRegister(index);
  }

  /**
   * Whether the last message before it is a REGISTER, or our response to one that is no success or
   * challenge.
   */
  private boolean followsRegister(int index) {
    for (int i = index - 1; i >= 0; i--) {
      Event event = events.get(i);
      if (event.kind() == Event.Kind.FROM_PHONE) {
        return event.text().equals("REGISTER");
      }
      if (event.kind() == Event.Kind.TO_PHONE) {
        return event.text().endsWith(" (REGISTER)")
            && !isSent(event, "200 (REGISTER)")
            && !isSent(event, "401 (REGISTER)");
      }
    }
    return false;
  }

  private static boolean isRefusal(Event event) {
    return event.kind() == Event.Kind.REFUSAL
        && !ASIDE.contains(event.text())
        && !OF_A_CALL.contains(event.text());
  }

  private static boolean isSent(Event event, String text) {
    return event.kind() == Event.Kind.TO_PHONE && event.text().equals(text);
  }
}
