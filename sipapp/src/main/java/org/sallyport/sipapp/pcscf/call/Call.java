package org.sallyport.sipapp.pcscf.call;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.call.StoredCall;
import org.sallyport.core.time.Scheduler;
import org.sallyport.sip.message.SipMessage;

/**
 * A call and its record. Its first leg is the caller's if that is a phone of ours, and the legs of
 * the callees that its INVITE reaches here join it. Only the thread of its Call-ID changes it.
 */
final class Call {
  /**
   * How long the other party's leg waits for the BYE or CANCEL that should come through the core.
   */
  static final Duration LINGER = Duration.ofSeconds(40);

  /** How long a 2xx waits for the disk. */
  private static final Duration STORE_LIMIT = Duration.ofSeconds(2);

  final CallServices services;
  final Executor thread;

  private final CallTable table;
  private final String callId;
  private final List<Leg> legs = new ArrayList<>(2);
  private volatile CallRecord record;
  private @Nullable Leg first;

  /** The callee's leg that the record describes: the latest, and then the one that answered. */
  private @Nullable Leg callee;

  /** How that leg failed, which says more than the status that reaches the caller. */
  private @Nullable Failure calleeFailure;

  private record Failure(CallEnd end, int status) {}

  /**
   * @param callId in full, which the record's may not be
   */
  Call(CallTable table, CallServices services, CallRecord record, String callId) {
    this.table = table;
    this.services = services;
    this.record = record;
    this.callId = callId;
    thread = services.node().get().threadOf(callId);
  }

  /** Any thread may ask. */
  CallRecord record() {
    return record;
  }

  boolean isEmergency() {
    return record.emergency();
  }

  Optional<String> serviceUrn() {
    return Optional.of(record.destination()).filter(any -> isEmergency());
  }

  /** Whether a callee's leg may join. With the same Call-ID, it is on the same thread. */
  boolean awaits(LegKey callees) {
    CallRecord known = record;
    return callId.equals(callees.callId()) && known.answered().isEmpty() && known.end().isEmpty();
  }

  void add(Leg leg) {
    legs.add(leg);
    first = first == null ? leg : first;
    if (leg.key.side() == CallSide.CALLEE) {
      callee = leg;
      calleeFailure = null;
    }
  }

  /** The INVITE has reached this callee. */
  void reached(CallParty party) {
    record = record.with(CallSide.CALLEE, party).routed(party.identity(), record.nextHop());
  }

  void routed(String nextHop) {
    if (record.end().isEmpty()) {
      record = record.routed(record.destination(), nextHop);
    }
  }

  void alerted() {
    record = record.alerting();
  }

  void bearerChanged(Leg leg) {
    if (record.end().isEmpty() && (leg.equals(first) || leg.equals(callee))) {
      record = record.with(leg.key.side(), leg.party());
      changed();
    }
  }

  /** Completes on the call's thread, when the 2xx may go on. */
  @SuppressWarnings("FutureReturnValueIgnored") // Either outcome lets the 2xx go.
  CompletableFuture<?> answered(Leg leg, SipMessage ok) {
    if (!leg.equals(first) || record.end().isPresent()) {
      return CallServices.DONE;
    }
    if (leg.key.side() == CallSide.CALLER) {
      pickCallee(leg);
    }
    record = record.answered(services.clock().instant(), ok.status());
    CompletableFuture<Boolean> stored = new CompletableFuture<>();
    // The store reports its own failure, and a call matters more than its row.
    Scheduler.Timer limit = services.timer().after(STORE_LIMIT, () -> stored.complete(false));
    save()
        .whenComplete(
            (done, failure) -> {
              limit.cancel();
              stored.complete(true);
            });
    return stored.thenRunAsync(() -> {}, thread);
  }

  private void pickCallee(Leg caller) {
    Leg latest = callee;
    callee =
        legs.stream()
            .filter(Leg::isConfirmed)
            .max(Comparator.comparing(leg -> leg.calleeTag().equals(caller.calleeTag())))
            .orElse(null);
    if (callee != null) {
      reached(callee.party());
    } else if (latest != null) {
      reached(CallParty.elsewhere(record.destination()));
    }
  }

  /** Brings the stored call up to date. */
  @SuppressWarnings("FutureReturnValueIgnored") // The store reports its own failure.
  void changed() {
    if (record.answered().isPresent() && record.end().isEmpty()) {
      save();
    }
  }

  private CompletableFuture<Void> save() {
    return services
        .store()
        .save(
            new StoredCall(
                record,
                legs.stream()
                    .filter(leg -> leg.equals(first) || leg.equals(callee))
                    .map(Leg::stored)
                    .toList()));
  }

  /** The other party's leg hears of it through the core, as the servers between them do. */
  void release(Release why) {
    if (record.end().isEmpty()) {
      Objects.requireNonNull(first).release(why);
    }
  }

  /**
   * @param failure the status of the INVITE's failure, if the leg was still early
   */
  void legEnded(Leg leg, CallEnd end, OptionalInt failure) {
    legs.remove(leg);
    table.remove(leg, end);
    if (record.end().isPresent()) {
      return;
    }
    if (leg.equals(first)) {
      Failure known = calleeFailure;
      boolean isCallees =
          known != null
              && end.cause() == CallEndCause.FAILED
              && failure.equals(OptionalInt.of(known.status()));
      finish(known != null && isCallees ? known.end() : end, failure);
    } else if (leg.equals(callee)) {
      if (record.answered().isPresent()) {
        finish(end, failure);
      } else if (end.cause() != CallEndCause.CANCELLED) {
        calleeFailure = new Failure(end, failure.orElse(0));
      }
    }
  }

  private void finish(CallEnd end, OptionalInt failure) {
    record = failure.isPresent() ? record.failed(end, failure.getAsInt()) : record.ended(end);
    legs.forEach(other -> other.bearer.close());
    services.store().finish(record);
    table.remove(this);
  }

  /** What is due for the leg, if anything. Any thread may ask. */
  Optional<Release> due(Leg leg, Instant now, Duration longest) {
    CallRecord known = record;
    if (known.end().isPresent()) {
      return known
          .end()
          .filter(end -> end.at().plus(LINGER).isBefore(now))
          .map(
              end ->
                  Release.dialogLost("The call ended, and no BYE or CANCEL came for this party."));
    }
    if (leg.isExpired(now)) {
      return Optional.of(Release.sessionExpired());
    }
    return known
        .answered()
        .filter(since -> !since.plus(longest).isAfter(now))
        .map(since -> Release.tooLong());
  }

  /** Both legs of a call may be due at once, and one release serves both. */
  void releaseIfDue(Leg leg, Instant now, Duration longest) {
    due(leg, now, longest).ifPresent(leg::release);
  }
}
