package org.sallyport.sipapp.pcscf.policy;

import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.policy.BearerLoss;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.PolicyAnswer.Outcome;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.ServiceInformation;
import org.sallyport.core.policy.StoredPolicySession;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.pcscf.access.UeLocator;

/**
 * Has the policy function report the end of each registered phone's connection (TS 29.214 4.4.5).
 * No registration waits for that, or depends on it.
 */
public final class SignallingPaths {
  private final SettingsSource config;
  private final PolicySessions sessions;
  private final UeLocator phones;
  private final BiConsumer<UeContext, String> onLost;
  private final Map<ContactKey, Watch> watches = new ConcurrentHashMap<>();

  private static final class Watch {
    final FlowToken flowToken;
    final InetAddress address;
    final AfSession session;

    /** Open5GS's PCRF keeps a pool entry for each refusal, and aborts when the pool is empty. */
    volatile boolean refused;

    Watch(FlowToken flowToken, InetAddress address, AfSession session) {
      this.flowToken = flowToken;
      this.address = address;
      this.session = session;
    }
  }

  /**
   * @param onLost is told of a phone whose connection has ended, with the policy function's words
   */
  public SignallingPaths(
      SettingsSource config,
      PolicySessions sessions,
      UeLocator phones,
      BiConsumer<UeContext, String> onLost) {
    this.config = config;
    this.sessions = sessions;
    this.phones = phones;
    this.onLost = onLost;
  }

  /** Takes over the last run's sessions whose phones are still registered. */
  public void recover() {
    if (!isEnabled()) {
      return;
    }
    for (StoredPolicySession stored : sessions.recovered()) {
      PolicySession session = stored.session();
      stored
          .watches()
          .flatMap(flowToken -> phones.registeredAt(flowToken, session.ueAddress()))
          .ifPresent(
              phone ->
                  watches.computeIfAbsent(
                      phone.contactKey(), any -> watch(session.key(), phone, session.ueAddress())));
    }
  }

  /** For each refresh too, since a policy function that restarts forgets its sessions unasked. */
  public void registered(UeContext phone, InetAddress address) {
    // An emergency connection allows no other session (TS 29.214 4.4.1).
    if (!isEnabled() || phone.contactKey().isEmergency()) {
      return;
    }
    watches.compute(
        phone.contactKey(),
        (key, known) -> {
          Watch watch = known;
          if (watch == null
              || !watch.flowToken.equals(phone.flowToken())
              || !watch.address.equals(address)) {
            Optional.ofNullable(known).ifPresent(old -> old.session.close());
            watch = watch(sessions.newKey(), phone, address);
          }
          subscribe(watch, phone.impi());
          return watch;
        });
    gone(phone.contactKey()); // It may have gone before there was a watch to close.
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A policy function's result never fails.
  private static void subscribe(Watch watch, Impi user) {
    if (watch.refused) {
      return;
    }
    ServiceInformation service =
        new ServiceInformation(
            Optional.of(user),
            watch.address,
            List.of(MediaComponent.SIGNALLING),
            false,
            Optional.empty());
    watch
        .session
        .provide(service, Optional.empty())
        .thenAccept(
            answer ->
                watch.refused =
                    answer.outcome() == Outcome.NOT_AUTHORIZED
                        || answer.outcome() == Outcome.REFUSED);
  }

  /** Closes the contact's session, unless it is still registered as it was. */
  public void gone(ContactKey contactKey) {
    Watch watch = watches.get(contactKey);
    if (watch != null
        && phones.registeredAt(watch.flowToken, watch.address).isEmpty()
        && watches.remove(contactKey, watch)) {
      watch.session.close();
    }
  }

  /** The policy function that is known to serve the contact. */
  public Optional<PolicyInterface> functionOf(ContactKey contactKey) {
    return Optional.ofNullable(watches.get(contactKey)).flatMap(watch -> watch.session.via());
  }

  private Watch watch(PolicySessionKey key, UeContext phone, InetAddress address) {
    FlowToken flowToken = phone.flowToken();
    Consumer<BearerLoss> lost =
        loss ->
            phones
                .registeredAt(flowToken, address)
                .ifPresent(ue -> onLost.accept(ue, loss.detail()));
    return new Watch(
        flowToken,
        address,
        sessions.session(key, Optional.of(flowToken), phone.impi().value(), lost));
  }

  private boolean isEnabled() {
    return sessions.isEnabled() && config.get(CallKeys.WATCH_SIGNALLING);
  }
}
