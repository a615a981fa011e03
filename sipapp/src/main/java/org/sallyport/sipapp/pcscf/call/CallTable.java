package org.sallyport.sipapp.pcscf.call;

import static java.util.function.Predicate.not;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.call.BearerFate;
import org.sallyport.core.call.CallControl;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.call.CallKey;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.call.StoredCall;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.pcscf.access.UeChannel;

/**
 * The calls of this P-CSCF's phones. It stands beside the signed routes: a request whose dialog is
 * not here is judged by those alone.
 */
public final class CallTable implements CallControl {
  static final int MAX_PER_PHONE = 256;

  private final CallServices services;
  private final Map<CallKey, Call> calls = new ConcurrentHashMap<>();
  private final Map<LegKey, Leg> legs = new ConcurrentHashMap<>();
  private final Map<ContactKey, List<Leg>> byContact = new ConcurrentHashMap<>();
  private final Map<CallEndCause, Long> endCounts = new ConcurrentHashMap<>();
  private final Map<BearerFate, Long> bearerCounts = new ConcurrentHashMap<>();
  private final EndedLegs ended = new EndedLegs();

  public CallTable(CallServices services) {
    this.services = services;
  }

  /** Takes over the last run's answered calls. Call it before the node listens. */
  public void recover() {
    for (StoredCall stored : services.store().calls()) {
      Call call = new Call(this, services, stored.record(), stored.legs().get(0).dialog().callId());
      calls.put(stored.record().key(), call);
      stored.legs().forEach(leg -> add(Leg.recovered(call, leg)));
    }
  }

  /** Starts the timers, and releases the recovered calls whose phones have gone. */
  public void start(BooleanSupplier mayAct) {
    byContact.keySet().forEach(this::gone);
    services.timer().every(Duration.ofSeconds(1), mayAct, this::sweep);
  }

  /** A phone's INVITE, on its way to the core. */
  public void fromCaller(ChainRequest invite, UeChannel phone, CallRecord record) throws Refusal {
    LegKey key = LegKey.ofInvite(phone.owner().flowToken(), invite.message(), CallSide.CALLER);
    if (admit(invite, phone, key, record, true)) {
      open(newCall(record, key), key, record.caller(), phone, invite);
    }
  }

  /**
   * An INVITE on its way to a phone.
   *
   * @param icid from its P-Charging-Vector
   * @param record what is known of the call if its caller is not here
   */
  public void toCallee(
      ChainRequest invite, UeChannel phone, Optional<CallKey> icid, CallRecord record)
      throws Refusal {
    LegKey key = LegKey.ofInvite(phone.owner().flowToken(), invite.message(), CallSide.CALLEE);
    Optional<Call> callers = icid.map(calls::get).filter(call -> call.awaits(key));
    if (admit(invite, phone, key, record, callers.isEmpty())) {
      Call call = callers.orElseGet(() -> newCall(record, key));
      call.reached(record.callee());
      open(call, key, record.callee(), phone, invite);
    }
  }

  /** False for an emergency call that finds no room. That goes on, and is not listed. */
  private boolean admit(
      ChainRequest invite, UeChannel phone, LegKey key, CallRecord record, boolean isNew)
      throws Refusal {
    if (legs.containsKey(key)) {
      throw new Refusal(
          CallReason.MERGED_REQUEST,
          "The phone already has a call with this Call-ID and From tag.");
    }
    int most = services.config().get(CallKeys.MAX_CALLS);
    if (record.emergency()) {
      if (calls.size() >= 2L * most) {
        return false;
      }
    } else if (isNew && calls.size() >= most) {
      throw new Refusal(CallReason.TOO_MANY_CALLS, "There are " + most + " calls (max-calls).");
    } else if (legsOf(phone).size() >= MAX_PER_PHONE) {
      throw new Refusal(
          CallReason.TOO_MANY_CALLS, "The phone has " + MAX_PER_PHONE + " calls already.");
    }
    SessionTimer.request(invite, services.config().get(CallKeys.SESSION_EXPIRES));
    return true;
  }

  private Call newCall(CallRecord record, LegKey key) {
    Call call = new Call(this, services, record, key.callId());
    calls.put(record.key(), call);
    return call;
  }

  private void open(Call call, LegKey key, CallParty party, UeChannel phone, ChainRequest invite) {
    Leg leg =
        new Leg(
            call,
            key,
            party,
            phone.ueContext().map(UeContext::contactKey),
            services.policy().newKey());
    ended.remove(key);
    add(leg);
    InitialInvite.track(leg, invite);
  }

  /** A request in a dialog of the phone with this token. */
  public Step inDialog(ChainRequest request, FlowToken flowToken, boolean fromUe) throws Refusal {
    List<LegKey> keys = LegKey.candidates(flowToken, request.message(), fromUe);
    for (LegKey key : keys) {
      Leg leg = legs.get(key);
      if (leg != null) {
        return new DialogRequest(leg, fromUe, request).start(ended);
      }
    }
    for (LegKey key : keys) {
      ended.check(key, request.message().method());
    }
    return Step.NEXT;
  }

  /** The response may be held, so no interceptor may follow. */
  public Step response(ChainResponse<?> response) {
    return response
        .context()
        .kept(LegTransaction.class)
        .map(transaction -> transaction.pass(response))
        .orElse(Step.NEXT);
  }

  /** The S-CSCF beside us has sent the call out by a route. */
  public void routed(CallKey icid, String nextHop) {
    Call call = calls.get(icid);
    if (call != null) {
      call.thread.execute(() -> call.routed(nextHop));
    }
  }

  /** Releases the contact's calls, unless it is still registered as it was (TS 24.229 5.4.1.4). */
  public void gone(ContactKey contactKey) {
    release(
        contactKey,
        leg -> services.phones().registeredAt(leg.key.flowToken(), leg.address).isEmpty());
  }

  /** The phone has registered anew, as after a restart (TS 24.229 5.4.1.2.2). */
  public void replaced(ContactKey contactKey) {
    release(contactKey, leg -> true);
  }

  private void release(ContactKey contactKey, Predicate<Leg> which) {
    for (Leg leg : byContact.getOrDefault(contactKey, List.of())) {
      leg.call.thread.execute(
          () -> {
            if (!leg.call.isEmergency() && leg.call.record().end().isEmpty() && which.test(leg)) {
              leg.release(Release.registrationEnded(leg.key.side()));
            }
          });
    }
  }

  private void sweep() {
    Instant now = services.clock().instant();
    Duration longest = services.config().get(CallKeys.MAX_CALL_DURATION);
    ended.sweep(now);
    for (Leg leg : legs.values()) {
      if (leg.call.due(leg, now, longest).isPresent()) {
        leg.call.thread.execute(() -> leg.call.releaseIfDue(leg, now, longest));
      }
    }
  }

  private List<Leg> legsOf(UeChannel phone) {
    return phone.ueContext().map(UeContext::contactKey).map(byContact::get).orElse(List.of());
  }

  private void add(Leg leg) {
    leg.call.add(leg);
    legs.put(leg.key, leg);
    countIfEmergency(leg, 1);
    leg.contact.ifPresent(
        contact ->
            byContact.merge(
                contact,
                List.of(leg),
                (old, added) -> Stream.concat(old.stream(), added.stream()).toList()));
  }

  void remove(Leg leg, CallEnd end) {
    legs.remove(leg.key, leg);
    countIfEmergency(leg, -1);
    leg.contact.ifPresent(
        contact ->
            byContact.computeIfPresent(
                contact,
                (key, old) ->
                    old.size() == 1 ? null : old.stream().filter(not(leg::equals)).toList()));
    if (leg.wasConfirmed()
        || (end.cause() != CallEndCause.FAILED && end.cause() != CallEndCause.CANCELLED)) {
      ended.add(leg.key, end);
    }
  }

  private void countIfEmergency(Leg leg, int change) {
    leg.contact
        .filter(any -> leg.call.isEmergency())
        .ifPresent(contact -> services.phones().countEmergencyCalls(contact, change));
  }

  void remove(Call call) {
    CallRecord record = call.record();
    calls.remove(record.key(), call);
    record.end().ifPresent(end -> endCounts.merge(end.cause(), 1L, Long::sum));
    Stream.of(record.caller().bearer(), record.callee().bearer())
        .filter(fate -> fate != BearerFate.NONE)
        .forEach(fate -> bearerCounts.merge(fate, 1L, Long::sum));
  }

  @Override
  public List<CallRecord> inProgress() {
    return calls.values().stream().map(Call::record).filter(it -> it.end().isEmpty()).toList();
  }

  @Override
  public int size() {
    return calls.size();
  }

  @Override
  public int legs() {
    return legs.size();
  }

  @Override
  public List<CallRecord> end(Predicate<CallRecord> which) {
    List<CallRecord> found = new ArrayList<>();
    for (Call call : calls.values()) {
      CallRecord record = call.record();
      if (which.test(record)) {
        found.add(record);
        call.thread.execute(() -> call.release(Release.byOperator()));
      }
    }
    return found;
  }

  @Override
  public Map<CallEndCause, Long> endCounts() {
    return Map.copyOf(endCounts);
  }

  @Override
  public Map<BearerFate, Long> bearerCounts() {
    return Map.copyOf(bearerCounts);
  }

  @Override
  public int policySessions() {
    return services.policy().size();
  }

  @Override
  public Map<PolicyInterface, PeerStatus> policyFunctions() {
    return services.policy().status();
  }
}
