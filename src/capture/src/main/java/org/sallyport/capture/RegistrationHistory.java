package org.sallyport.capture;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;

/** A phone's open attempts to register, what the last ones came to, and how it stands. */
final class RegistrationHistory {
  private static final int MAX_ATTEMPTS = 4;
  private static final int MAX_CONTACTS = 8;

  /**
   * @param name empty for a user's plain contact
   */
  record Contact(String name, String mechanism, Optional<AgreedSas> set, Instant expires) {}

  private record Outcome(long frame, boolean isAccepted, Optional<Refusal> cause) {
    boolean isUnknown() {
      return cause.filter(one -> one.reason() == CaptureReason.CANNOT_TELL).isPresent();
    }
  }

  private final CapturedPhone phone;
  private final List<Attempt> attempts = new ArrayList<>(1);

  /** Of the last two attempts, oldest first. */
  private final List<Outcome> outcomes = new ArrayList<>(1);

  private final Map<String, Contact> contacts = new LinkedHashMap<>(2);

  RegistrationHistory(CapturedPhone phone) {
    this.phone = phone;
  }

  Optional<Attempt> latest(Predicate<Attempt> wanted) {
    return attempts.stream().filter(wanted).reduce((earlier, later) -> later);
  }

  /** Attempts with other Call-IDs that are still open may be those of other contacts. */
  Attempt start(PhoneKey.Registration callId, Stamp stamp, boolean capturedEsp) {
    for (Attempt old : List.copyOf(attempts)) {
      boolean isOpen = old.status == 0 || old.isChallenged();
      boolean isRecent = old.requested.isWithin(AttemptDiagnosis.PATIENCE, stamp);
      if (!isOpen || !isRecent || old.callId.equals(callId) || attempts.size() == MAX_ATTEMPTS) {
        conclude(new AttemptDiagnosis(phone, old, stamp.at(), true, capturedEsp));
      }
    }
    Attempt attempt = new Attempt(callId, stamp);
    attempts.add(attempt);
    return attempt;
  }

  /** Notes it on the ladder, and holds it against the attempt that was under way then. */
  void fault(Stamp stamp, Refusal fault) {
    Optional<Attempt> current = latest(attempt -> attempt.started.frame() <= stamp.frame());
    if (current.isEmpty()) {
      phone.ladder.note(stamp, fault);
    } else if (stamp.frame() < current.get().responded.frame()) {
      // A response has come since, so this did not stop the attempt.
      phone.ladder.note(stamp, fault);
    } else {
      fault(current.get(), stamp, fault);
    }
  }

  void fault(Attempt attempt, Stamp stamp, Refusal fault) {
    if (attempt.faults.putIfAbsent(fault.reason(), fault) == null) {
      phone.ladder.note(stamp, fault);
    }
  }

  Optional<Contact> contact(String name) {
    return Optional.ofNullable(contacts.get(name));
  }

  void bind(Contact contact) {
    if (contacts.size() < MAX_CONTACTS || contacts.containsKey(contact.name())) {
      contacts.put(contact.name(), contact);
    }
  }

  void unbind(String name) {
    contacts.remove(name);
  }

  void unbindAll() {
    contacts.clear();
  }

  List<Contact> contacts(Instant now) {
    return contacts.values().stream()
        .filter(contact -> contact.expires().isAfter(now))
        .sorted(Comparator.comparing(Contact::name))
        .toList();
  }

  /** At the end of the capture. */
  Verdict verdict(Instant end, boolean capturedEsp) {
    for (Attempt open : List.copyOf(attempts)) {
      conclude(new AttemptDiagnosis(phone, open, end, false, capturedEsp));
    }
    Optional<String> registeredBy = contacts(end).stream().findFirst().map(Contact::mechanism);
    if (outcomes.isEmpty()) {
      return Advice.refused(withoutRegister(), registeredBy);
    }
    Outcome last = outcomes.get(outcomes.size() - 1);
    // A phone that keeps failing is often in the middle of another try when the capture stops.
    if (last.isUnknown() && outcomes.get(0).cause().isPresent() && !outcomes.get(0).isUnknown()) {
      last = outcomes.get(0);
    }
    if (last.cause().isPresent()) {
      return Advice.refused(
          last.cause().get(), last.isAccepted() ? Optional.empty() : registeredBy);
    }
    return last.isAccepted() ? Advice.accepted(registeredBy) : Advice.challengeOpen(registeredBy);
  }

  int size() {
    int size = 300 * contacts.size() + 100 * outcomes.size();
    for (Attempt attempt : attempts) {
      size += attempt.size();
    }
    return size;
  }

  private Refusal withoutRegister() {
    return phone.hssRefusal != null
        ? phone.hssRefusal
        : new Refusal(
            CaptureReason.CANNOT_TELL,
            "The capture cannot tell how the phone registered, because it has no REGISTER of it. To see that, start the capture before the phone attaches.");
  }

  private void conclude(AttemptDiagnosis diagnosis) {
    Attempt attempt = diagnosis.attempt();
    attempts.remove(attempt);
    Optional<Refusal> cause = diagnosis.cause();
    Stamp last = attempt.status == 0 ? attempt.requested : attempt.responded;
    Optional<Refusal> nat = diagnosis.nat();
    nat.ifPresent(one -> phone.ladder.note(attempt.started, one));
    cause
        .filter(
            one ->
                one.reason() != CaptureReason.CANNOT_TELL
                    && one.reason() != AccessReason.NAT_DETECTED)
        .filter(
            one ->
                attempt.faults.keySet().stream()
                    .noneMatch(noted -> noted.code().equals(one.reason().code())))
        .filter(one -> nat.isEmpty() || !one.reason().code().equals(nat.get().reason().code()))
        .ifPresent(one -> phone.ladder.note(last, one));
    outcomes.add(new Outcome(attempt.started.frame(), attempt.isAccepted(), cause));
    outcomes.sort(Comparator.comparingLong(Outcome::frame));
    if (outcomes.size() > 2) {
      outcomes.remove(0);
    }
  }
}
