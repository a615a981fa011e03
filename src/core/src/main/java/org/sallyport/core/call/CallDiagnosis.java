package org.sallyport.core.call;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.text.Words;

/**
 * Reads a verdict from a call's record.
 *
 * @param histories the events of each party that is a phone here
 */
public record CallDiagnosis(CallRecord call, Map<CallSide, List<Event>> histories) {
  /** What was dropped just after the end, such as a BYE, still belongs to the call. */
  private static final Duration AFTERMATH = Duration.ofSeconds(5);

  private static final int MAX_DROPS = 3;
  private static final Pattern OUR_REFUSAL = Pattern.compile("([a-z0-9-]+): (.*)");

  /** The record tells of these itself. */
  private static final Set<String> RECORDED =
      Stream.of(CallReason.values())
          .filter(reason -> reason != CallReason.DIALOG_BUSY)
          .map(CallReason::code)
          .collect(Collectors.toSet());

  private static final Map<String, String> CURES =
      Map.ofEntries(
          Map.entry(
              "unknown-callee",
              "If the number is right, check country-code and the two prefixes. For an outside number, add a route."),
          Map.entry("callee-not-registered", "Ask why about the callee."),
          Map.entry(
              "no-answer",
              "Check that the callee has coverage, or that the next hop is up and its port is open."),
          Map.entry("next-hop-unreachable", "Check that the next hop is up and its port is open."),
          Map.entry("emergency-not-served", "Name an emergency gateway in the setting e-cscf."),
          Map.entry(
              "session-expired",
              "A party has gone away without a BYE, or does not refresh as it promised. See the trace."),
          Map.entry("call-too-long", "Raise max-call-duration, if such calls are wanted."),
          Map.entry(
              "bearer-lost",
              "The phone has lost its connection, or the radio has no room for the bearer. See the log of the SMF."),
          Map.entry("party-deregistered", "Ask why about that party."),
          Map.entry("name-not-resolved", "Check the name, and the setting dns-servers."),
          Map.entry(
              "route-forbidden",
              "If the caller may, add its number to callers= in the setting routes."),
          Map.entry(
              "too-many-outside-calls",
              "See sallyport calls list. Raise max-outside-calls, if such calls are wanted."),
          Map.entry(
              "hop-tls-failed",
              "Check that the route names the host in the certificate, and that routes-ca has its CA."),
          Map.entry(
              "hop-credentials-refused", "Store the right ones with: sallyport credentials set"),
          Map.entry(
              "hop-forbidden",
              "Check the password, and ask the provider whether it bars the number."));

  public Verdict verdict() {
    Verdict outcome = call.end().map(this::ended).orElseGet(this::inProgress);
    List<String> sentences = new ArrayList<>(List.of(dialling(), outcome.sentence()));
    Set<String> cures = new LinkedHashSet<>();
    boolean lacksBearer = false;
    for (CallSide side : CallSide.values()) {
      CallParty party = call.party(side);
      if (!party.bearerDetail().isEmpty() && party.bearer() != BearerFate.LOST) {
        lacksBearer = true;
        if (!outcome.sentence().contains(party.bearerDetail())) {
          sentences.add(bearerSentence(side, party));
        }
        cures.add(bearerCure(party));
      }
      drops(side, outcome.code()).ifPresent(sentences::add);
    }
    if (!outcome.cure().isEmpty()
        && !(lacksBearer && outcome.code().equals("precondition-failure"))) {
      cures.add(outcome.cure());
    }
    return new Verdict(
        lacksBearer && outcome.good() ? CallReason.NO_MEDIA_BEARER.code() : outcome.code(),
        outcome.good() && !lacksBearer,
        String.join(" ", sentences),
        String.join(" ", cures));
  }

  private String dialling() {
    return call.caller().identity()
        + " dialled "
        + call.dialled()
        + (call.destination().equals(call.dialled()) ? "" : ", which became " + call.destination())
        + (call.nextHop().isEmpty() ? "." : ", and went to " + call.nextHop() + ".");
  }

  private Verdict inProgress() {
    if (call.answered().isPresent()) {
      return good("call-in-progress", "The call is in progress.");
    }
    return good(
        "call-in-setup",
        call.alerted() ? "The callee is ringing." : "The callee is not ringing yet.");
  }

  private Verdict ended(CallEnd end) {
    String reason = end.detail().isEmpty() ? "." : ", and said: " + end.detail() + ".";
    return switch (end.cause()) {
      case HUNG_UP ->
          good(
              "call-completed",
              "The "
                  + Words.of(end.by().orElse(CallSide.CALLER))
                  + " hung up after "
                  + seconds(call.answered().orElse(end.at()), end)
                  + reason);
      case CANCELLED -> cancelled(end, reason);
      case FAILED -> end.by().isEmpty() ? refusedByUs(end) : refusedByCallee(reason);
      case OPERATOR -> good(CallReason.RELEASED_BY_OPERATOR.code(), end.detail());
      case REGISTRATION_ENDED -> bad(CallReason.PARTY_DEREGISTERED.code(), end.detail());
      case BEARER_LOST -> bad(CallReason.BEARER_LOST.code(), end.detail());
      case SESSION_EXPIRED -> bad(CallReason.SESSION_EXPIRED.code(), end.detail());
      case TOO_LONG -> bad(CallReason.CALL_TOO_LONG.code(), end.detail());
      case DIALOG_LOST -> bad(CallReason.CALL_ENDED.code(), end.detail());
      case NO_BEARER ->
          new Verdict(
              CallReason.NO_MEDIA_BEARER.code(),
              false,
              end.detail(),
              "With without-bearer=continue, such a call would go on.");
    };
  }

  private Verdict cancelled(CallEnd end, String reason) {
    String gaveUp = "the caller gave up after " + seconds(call.started(), end) + reason;
    return call.alerted()
        ? new Verdict(
            "call-unanswered", false, "The callee rang and never answered, and " + gaveUp, "")
        : new Verdict(
            "call-cancelled", false, "The callee never rang, and " + gaveUp, preconditionCure());
  }

  private Verdict refusedByUs(CallEnd end) {
    Matcher refusal = OUR_REFUSAL.matcher(end.detail());
    if (!refusal.matches()) {
      return bad("call-failed", "The network dropped the INVITE.");
    }
    if (call.alerted() && refusal.group(1).equals("no-answer")) {
      return new Verdict(
          "call-unanswered",
          false,
          "The callee rang and never answered, and the network gave up after "
              + seconds(call.started(), end)
              + ".",
          "");
    }
    return bad(
        refusal.group(1), "The network refused it with " + call.status() + ": " + refusal.group(2));
  }

  private Verdict refusedByCallee(String reason) {
    String who = call.nextHop().isEmpty() ? "The callee, or a server for it," : "The next hop";
    String sentence =
        (call.callee().address().isPresent() ? "The callee" : who) + " answered " + call.status();
    return switch (call.status()) {
      case 486, 600 -> new Verdict("call-refused", false, sentence + " (busy)" + reason, "");
      case 603 -> new Verdict("call-refused", false, sentence + " (declined)" + reason, "");
      case 408, 480 ->
          new Verdict(
              call.alerted() ? "call-unanswered" : "call-refused", false, sentence + reason, "");
      case 580 ->
          new Verdict(
              "precondition-failure",
              false,
              sentence + ", since a phone waited in vain for its bearer" + reason,
              preconditionCure());
      case 401, 407 ->
          new Verdict(
              "call-refused",
              false,
              sentence + ", since it wants credentials" + reason,
              "Store them with sallyport credentials set, and add ;credentials=NAME to the route.");
      case 488, 606 ->
          new Verdict(
              "call-refused",
              false,
              sentence + reason,
              "The parties may share no codec or address family. Compare their SDP in sallyport trace.");
      default -> new Verdict("call-refused", false, sentence + reason, "See sallyport trace.");
    };
  }

  private String preconditionCure() {
    if (Stream.of(CallSide.values())
        .anyMatch(side -> call.party(side).bearer() == BearerFate.GRANTED)) {
      return "The policy function granted a bearer. If a phone waited for it, see in the logs of the SMF and the radio whether it was set up.";
    }
    return Stream.of(CallSide.values())
            .allMatch(side -> call.party(side).bearer() == BearerFate.NONE)
        ? "No bearer was asked for. A handset rings only once it has one, so check that pcrf or pcf is set."
        : "";
  }

  private static String bearerSentence(CallSide side, CallParty party) {
    return "The "
        + Words.of(side)
        + (party.bearer() == BearerFate.GRANTED ? " got a bearer, but " : " got no bearer: ")
        + party.bearerDetail()
        + ".";
  }

  private static String bearerCure(CallParty party) {
    return switch (party.bearer()) {
      case NOT_AUTHORIZED ->
          "The subscriber lacks a PCC rule for QCI 1 (5QI 1). Add one to its ims session in the packet core, and have the phone attach again.";
      case UNKNOWN_ADDRESS ->
          "The policy function knows no connection with the phone's address. Remove any NAT before the P-CSCF, and set pcrf for 4G phones and pcf for 5G phones. If the policy function has restarted, have the phone attach again.";
      case UNANSWERED ->
          "Check with sallyport status that the policy function is connected. A PCRF must have this P-CSCF in a ConnectPeer line.";
      case UNUSABLE_SDP -> "Read the SDP in sallyport trace.";
      case GRANTED ->
          "For video, the subscriber needs a PCC rule for QCI 2 (5QI 2). Otherwise see the log of the policy function.";
      case REFUSED, LOST, NONE -> "The log of the policy function has the cause.";
    };
  }

  /** What the network refused or dropped for the party while the call lasted. */
  private Optional<String> drops(CallSide side, String told) {
    Instant until = call.end().map(end -> end.at().plus(AFTERMATH)).orElse(Instant.MAX);
    Map<String, String> byCode = new LinkedHashMap<>();
    histories.getOrDefault(side, List.of()).stream()
        .filter(event -> event.kind() == Event.Kind.REFUSAL)
        .filter(event -> !event.at().isBefore(call.started()) && !event.at().isAfter(until))
        .filter(event -> !event.text().equals(told) && !RECORDED.contains(event.text()))
        .forEach(event -> byCode.putIfAbsent(event.text(), event.detail()));
    return byCode.isEmpty()
        ? Optional.empty()
        : Optional.of(
            byCode.entrySet().stream()
                .limit(MAX_DROPS)
                .map(drop -> drop.getKey() + ": " + drop.getValue())
                .collect(
                    Collectors.joining(" ", "Meanwhile, at the " + Words.of(side) + ", ", "")));
  }

  private static String seconds(Instant from, CallEnd end) {
    return Duration.between(from, end.at()).toSeconds() + " s";
  }

  private static Verdict good(String code, String sentence) {
    return new Verdict(code, true, sentence, "");
  }

  private static Verdict bad(String code, String sentence) {
    return new Verdict(
        code, false, sentence, CURES.getOrDefault(code, "See " + code + " in docs/reasons.md."));
  }
}
