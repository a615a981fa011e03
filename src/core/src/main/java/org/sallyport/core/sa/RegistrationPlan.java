package org.sallyport.core.sa;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/**
 * What the 200 to a REGISTER will change (TS 33.203 7.4.2a).
 *
 * @param target the set that will be current
 * @param kept the set that will be old
 */
record RegistrationPlan(SaSetEntry target, Optional<SaSetEntry> kept, StoredPhone stored) {
  static RegistrationPlan of(
      UeSaSets phone,
      SaSetEntry on,
      RegisteredIdentitySet identitySet,
      Transport transport,
      SaTableDependencies dependencies)
      throws Refusal {
    boolean authenticates = on.state() == SaSetState.TEMPORARY;
    SaSetEntry target =
        authenticates
            ? on
            : phone.in(SaSetState.CURRENT).filter(current -> on.carriesService()).orElse(null);
    UeContext before = authenticates ? on.negotiation().orElseThrow().ueContext() : phone.ueContext;
    if (target == null || before == null) {
      throw new Refusal(
          AccessReason.UNEXPECTED_ANSWER, "The SAs ended while the REGISTER was on its way.");
    }
    UeContext known = phone.ueContext;
    UeContext base = known != null && known.flowToken().equals(before.flowToken()) ? known : before;
    UeContext after = base.with(identitySet, transport, dependencies.clock().instant());
    // Release 5 deletes the old SAs with SM12. So do we, if the phone showed none in SM1.
    Optional<SaSetEntry> kept =
        authenticates
            ? on.sm1().filter(old -> old.carriesService() && !on.set().isRelease5())
            : phone.in(SaSetState.OLD);
    Instant expires = lifetime(phone.sets(), target, identitySet, dependencies.settings().get());

    List<StoredSet> stored =
        new ArrayList<>(List.of(new StoredSet(target.located(), SaSetState.CURRENT, expires)));
    kept.ifPresent(old -> stored.add(new StoredSet(old.located(), SaSetState.OLD, old.expires())));
    return new RegistrationPlan(target, kept, new StoredPhone(after, stored));
  }

  /** Shortly after the registration, but never before any set that it replaces or extends. */
  private static Instant lifetime(
      List<SaSetEntry> sets,
      SaSetEntry target,
      RegisteredIdentitySet identitySet,
      Settings settings) {
    boolean inherits = target.state() != SaSetState.TEMPORARY || !target.set().isRelease5();
    Instant own = identitySet.expires().plus(settings.get(SettingKeys.SA_GRACE));
    return sets.stream()
        .filter(entry -> inherits && entry.isServing())
        .map(SaSetEntry::expires)
        .reduce(own, (one, other) -> one.isAfter(other) ? one : other);
  }
}
