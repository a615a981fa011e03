package org.sallyport.capture;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.history.Diagnosis;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.reason.Reason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.SipMessage;

/** Puts what was found in the words of {@code why}, for a core that need not be ours. */
final class Advice {
  private static final Pattern OUR_WARNING =
      Pattern.compile("399 sallyport \"([a-z0-9-]{1,40}): (.*)\"");

  /** Advice that names our commands or settings. */
  private static final Pattern FOR_OUR_CORE =
      Pattern.compile("sallyport |the setting |set pcrf|pcrf or pcf|without-bearer|max-call-");

  private static final List<Event> CHALLENGED = sent("401 (REGISTER)");
  private static final List<Event> ACCEPTED = sent("200 (REGISTER)");

  /** A code that our own core has put in a Warning. */
  private record Warned(String name, int status) implements Reason {}

  private Advice() {}

  /** The refusal, if the response is from our own core. */
  static Optional<Refusal> warningOf(SipMessage response) {
    return response.lines("Warning").stream()
        .map(OUR_WARNING::matcher)
        .filter(Matcher::matches)
        .findFirst()
        .map(
            warning ->
                new Refusal(
                    new Warned(warning.group(1), response.status()),
                    Quoted.text(warning.group(2), 600)));
  }

  static Verdict refused(Refusal cause, Optional<String> registeredBy) {
    Verdict verdict = new Diagnosis(CHALLENGED, registeredBy, Optional.of(cause)).verdict();
    return cause.reason() instanceof Warned ? verdict : forAnyCore(verdict);
  }

  static Verdict accepted(Optional<String> registeredBy) {
    return new Diagnosis(ACCEPTED, registeredBy, Optional.empty()).verdict();
  }

  static Verdict challengeOpen(Optional<String> registeredBy) {
    return new Diagnosis(CHALLENGED, registeredBy, Optional.empty()).verdict();
  }

  static Verdict forAnyCore(Verdict verdict) {
    String cure =
        Stream.of(verdict.cure().split("(?<=\\.) (?=[A-Z])"))
            .filter(sentence -> !FOR_OUR_CORE.matcher(sentence).find())
            .collect(Collectors.joining(" "));
    return new Verdict(verdict.code(), verdict.good(), verdict.sentence(), cure);
  }

  private static List<Event> sent(String response) {
    return List.of(new Event(Instant.EPOCH, Event.Kind.TO_PHONE, response, "", Optional.empty()));
  }
}
