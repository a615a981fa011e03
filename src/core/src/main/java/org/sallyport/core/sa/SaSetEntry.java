package org.sallyport.core.sa;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Tunnel;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.EncapsulationPort;

/** One SA set in the table. Anyone may read it; only its phone's {@link UeSaSets} changes it. */
public final class SaSetEntry {
  final UeSaSets owner;

  /** The state that the table's listener last heard of. */
  @Nullable SaSetState told;

  private final SaSet set;
  private volatile SaSet located;
  private volatile SaSetState state;
  private volatile Instant expires;
  private volatile @Nullable Negotiation negotiation;
  private volatile boolean answered;
  private volatile boolean sendOnly;
  private volatile boolean tellsPredecessor;
  private volatile Instant unreachableUntil = Instant.MIN;

  /**
   * Present while the set has given its ports and SPIs up to a challenge: when to try for them
   * again.
   */
  private volatile @Nullable Instant suspendedUntil;

  private volatile boolean keptForEmergency;
  private Instant keptUntil = Instant.MIN;
  private Instant idleSince = Instant.MIN;
  private int pending;

  SaSetEntry(
      UeSaSets owner,
      SaSet set,
      SaSetState state,
      Instant expires,
      @Nullable Negotiation negotiation) {
    this.owner = owner;
    this.set = set;
    located = set;
    this.state = state;
    this.expires = expires;
    this.negotiation = negotiation;
    answered = negotiation == null;
  }

  public Impi impi() {
    return contactKey().impi();
  }

  public ContactKey contactKey() {
    return owner.contactKey;
  }

  /** A NOTIFY is on its way to the contact that this set will replace. */
  public void expectNotifyToPredecessor() {
    tellsPredecessor = true;
  }

  boolean tellsPredecessor() {
    return tellsPredecessor;
  }

  public SaSet set() {
    return set;
  }

  /** The set with its NAT's port, once that is learnt. The back end knows it as {@link #set}. */
  public SaSet located() {
    return located;
  }

  void locate(EncapsulationPort natPort) {
    located = set.in(new Tunnel(set.ueAddress(), natPort));
  }

  /** How the history names the set. */
  public String description() {
    return "set " + set.pcscf().spiS() + ", " + set.transform();
  }

  public SaSetState state() {
    return state;
  }

  public Instant expires() {
    return expires;
  }

  /** Present until the set's authentication has succeeded. */
  public Optional<Negotiation> negotiation() {
    return Optional.ofNullable(negotiation);
  }

  /** The phone that the set belongs to. Empty for a first authentication that is not over. */
  public Optional<UeContext> ueContext() {
    return Optional.ofNullable(owner.ueContext);
  }

  /** Whether a transaction other than a registration may start on the set (TS 33.203 7.4.2a). */
  public boolean carriesService() {
    // Release 5 moves to the new SAs with SM7 already, if SM1 was protected.
    boolean early =
        state == SaSetState.TEMPORARY && set.isRelease5() && answered && sm1().isPresent();
    return state == SaSetState.CURRENT || state == SaSetState.OLD || early;
  }

  /** Whether its SAs are in the back end. */
  public boolean isInstalled() {
    return state != SaSetState.REMOVED && !isSuspended();
  }

  /** Whether it has made way for a challenge that offers the same ports or SPIs. */
  public boolean isSuspended() {
    return suspendedUntil != null;
  }

  /** Whether it could not be resumed, and is there only to tell its phone so. */
  public boolean isSendOnly() {
    return sendOnly;
  }

  void markSendOnly() {
    sendOnly = true;
  }

  boolean isServing() {
    return state == SaSetState.CURRENT || state == SaSetState.OLD;
  }

  /** Whether its phone has lately left a probe unanswered. */
  boolean isUnreachable(Instant now) {
    return unreachableUntil.isAfter(now);
  }

  void markUnreachable(Instant until) {
    unreachableUntil = until;
  }

  /**
   * @param until null to end the suspension
   */
  void suspend(@Nullable Instant until) {
    suspendedUntil = until;
  }

  Optional<Instant> suspendedUntil() {
    return Optional.ofNullable(suspendedUntil).filter(any -> isServing());
  }

  /** Whether it outlives its registration for the sake of an emergency call. */
  public boolean isKeptForEmergency() {
    return keptForEmergency;
  }

  void keepForEmergency(boolean kept) {
    keptForEmergency = kept;
  }

  void keepUntil(Instant end) {
    keptUntil = end;
  }

  /** Whether the phone has ever been authenticated on the set. */
  public boolean isAuthenticated() {
    return negotiation == null;
  }

  /** The set that protected SM1 of this set's authentication. */
  public Optional<SaSetEntry> sm1() {
    return negotiation().map(known -> known.proposal().protectedBy());
  }

  boolean isAnswered() {
    return answered;
  }

  void markAnswered() {
    answered = true;
  }

  void establish(Instant until) {
    unreachableUntil = Instant.MIN;
    state = state.moveTo(SaSetState.CURRENT);
    expires = until;
    negotiation = null;
    answered = true;
  }

  void supersede() {
    state = state.moveTo(SaSetState.OLD);
  }

  void retire(Instant now, Instant atLatest) {
    if (state != SaSetState.REMOVED) {
      state = state.moveTo(SaSetState.RETIRED);
      idleSince = now;
      expires = atLatest.isBefore(expires) ? atLatest : expires;
    }
  }

  void markRemoved(Instant retryAt) {
    state = state.moveTo(SaSetState.REMOVED);
    expires = retryAt;
  }

  void addPending(int change, Instant now) {
    pending += change;
    idleSince = now;
  }

  /** When the set must go, if nothing else happens. */
  Instant deadline(Duration linger) {
    boolean idle = state == SaSetState.RETIRED && pending == 0 && !keptForEmergency;
    if (!idle) {
      return expires;
    }
    Instant unused = Collections.max(List.of(idleSince.plus(linger), keptUntil));
    return unused.isBefore(expires) ? unused : expires;
  }

  @Override
  public String toString() {
    return state + " set " + set.pcscf().spiS() + " of " + impi();
  }
}
