package org.sallyport.sipapp.pcscf.call;

import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.sallyport.container.SipNode;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.call.Dialog;
import org.sallyport.core.call.StoredLeg;
import org.sallyport.core.fsm.NamedState;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transaction.RequestContext;

/** One phone's part in a call. Only the thread of its Call-ID changes it. */
final class Leg {
  /** More than a party can have sent since its dialog was stored. RFC 3261 12.2.2 allows a gap. */
  private static final long CSEQ_GAP = 100_000;

  final Call call;
  final LegKey key;

  /** Empty for an emergency caller that is not registered. */
  final Optional<ContactKey> contact;

  final InetAddress address;
  final MessageOrder order;
  final LegBearer bearer;
  final LegMedia media;

  private final String identity;
  private State state = State.EARLY;

  /** While it is early. */
  private @Nullable RequestContext invite;

  /** From the 2xx on. Its sequence numbers are those below. */
  private @Nullable Dialog dialog;

  private long ueCseq;
  private long farCseq;
  private boolean wasConfirmed;
  private volatile @Nullable Instant refreshBy;

  private enum State implements NamedState<State> {
    /** No 2xx has been passed on. */
    EARLY,
    CONFIRMED,
    ENDED;

    @Override
    public boolean mayBecome(State next) {
      return next.compareTo(this) > 0;
    }
  }

  Leg(
      Call call,
      LegKey key,
      CallParty party,
      Optional<ContactKey> contact,
      PolicySessionKey bearerKey) {
    this.call = call;
    this.key = key;
    this.contact = contact;
    identity = party.identity();
    address = party.address().orElseThrow();
    order = new MessageOrder(call.thread);
    bearer = new LegBearer(this, bearerKey, party);
    media = new LegMedia(this);
  }

  static Leg recovered(Call call, StoredLeg stored) {
    Dialog dialog = stored.dialog();
    String callerTag = Dialogs.tag(stored.side() == CallSide.CALLER ? dialog.ue() : dialog.far());
    CallParty party = call.record().party(stored.side());
    Leg leg =
        new Leg(
            call,
            new LegKey(stored.flowToken(), dialog.callId(), callerTag, stored.side()),
            party,
            call.services
                .phones()
                .contactOf(stored.flowToken())
                .or(() -> party.user().map(ContactKey::of)),
            stored.bearer());
    leg.dialog = dialog;
    leg.ueCseq = dialog.ue().cseq() + CSEQ_GAP;
    leg.farCseq = dialog.far().cseq() + CSEQ_GAP;
    leg.refreshBy = stored.refreshBy().orElse(null);
    leg.confirm();
    leg.bearer.recover();
    return leg;
  }

  StoredLeg stored() {
    return new StoredLeg(
        key.side(),
        key.flowToken(),
        Dialogs.numbered(Objects.requireNonNull(dialog), ueCseq, farCseq),
        bearer.key(),
        Optional.ofNullable(refreshBy));
  }

  CallParty party() {
    return CallParty.here(identity, contact.map(ContactKey::impi), address)
        .with(bearer.fate(), bearer.detail());
  }

  void invitedBy(RequestContext context) {
    invite = context;
  }

  boolean isEarly() {
    return state == State.EARLY;
  }

  boolean isConfirmed() {
    return state == State.CONFIRMED;
  }

  boolean hasEnded() {
    return state == State.ENDED;
  }

  boolean wasConfirmed() {
    return wasConfirmed;
  }

  /** Empty before the 2xx. */
  Optional<String> calleeTag() {
    return Optional.ofNullable(dialog)
        .map(known -> Dialogs.tag(key.side() == CallSide.CALLER ? known.far() : known.ue()));
  }

  /** Any thread may ask. */
  boolean isExpired(Instant now) {
    Instant limit = refreshBy;
    return limit != null && !limit.isAfter(now);
  }

  void sawRequest(SipMessage request, boolean fromUe) {
    if (fromUe) {
      ueCseq = Math.max(ueCseq, Dialogs.cseq(request));
    } else {
      farCseq = Math.max(farCseq, Dialogs.cseq(request));
    }
  }

  /** A 2xx has come, and is about to be passed on. */
  void accept(Dialog formed, Optional<Duration> sessionInterval) {
    dialog = formed;
    refreshBy = sessionInterval.map(call.services.clock().instant()::plus).orElse(null);
  }

  void refresh(SipMessage fromUe, SipMessage fromFar, Optional<Duration> sessionInterval) {
    accept(Dialogs.refreshed(Objects.requireNonNull(dialog), fromUe, fromFar), sessionInterval);
    call.changed();
  }

  void confirm() {
    state = state.moveTo(State.CONFIRMED);
    wasConfirmed = true;
    invite = null;
  }

  /**
   * @param status of the INVITE's failure, if the leg was still early
   */
  void end(CallEnd end, int status) {
    if (hasEnded()) {
      return;
    }
    boolean failed = isEarly();
    state = state.moveTo(State.ENDED);
    invite = null;
    bearer.close();
    call.legEnded(this, end, failed ? OptionalInt.of(status) : OptionalInt.empty());
  }

  /** TS 24.229 5.2.8.1.1 while it is early, and then 5.2.8.1.2. */
  void release(Release why) {
    if (hasEnded()) {
      return;
    }
    RequestContext open = invite;
    call.services.journal().refused(who(), why.refusal());
    end(why.at(call.services.clock().instant()), why.refusal().reason().status());
    if (open != null) {
      open.cancelBranches(why.reason());
      open.refuse(why.refusal());
    } else {
      Dialog known = Objects.requireNonNull(dialog);
      send("BYE", known, false, ueCseq + 1, why.reason());
      send("BYE", known, true, farCseq + 1, why.reason());
    }
  }

  /** Ends a dialog whose 2xx came too late for the caller (RFC 3261 13.2.2.4). */
  void dismiss(Dialog late, long inviteCseq) {
    boolean toUe = key.side() == CallSide.CALLEE;
    send("ACK", late, toUe, inviteCseq, List.of());
    send(
        "BYE",
        late,
        toUe,
        (toUe ? farCseq : ueCseq) + 1,
        Release.dialogLost("The call had ended before its answer.").reason());
  }

  String who() {
    return contact.map(known -> known.impi().value()).orElseGet(() -> Addresses.text(address));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The call is over, whatever the party answers.
  private void send(String method, Dialog in, boolean toUe, long cseq, List<HeaderField> more) {
    SipMessage request = Dialogs.request(method, in, toUe, cseq, more);
    SipNode node = call.services.node().get();
    if (toUe) {
      call.services
          .phones()
          .towards(key.flowToken(), request.sipUri(), true)
          .ifPresent(channel -> node.send(request, channel));
    } else {
      node.send(request);
    }
  }
}
