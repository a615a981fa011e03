package org.sallyport.sipapp;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Subscription;
import org.sallyport.core.time.Scheduler;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.Pcscf;
import org.sallyport.sipapp.scscf.registrar.LostPhones;
import org.sallyport.state.sa.RecoveredState;

/**
 * Makes this node's P-CSCF, the S-CSCF and the HSS agree after a start. Each stores its own part of
 * a registration, so a crash can come between them; and a reboot takes the SAs from the first.
 */
final class Reconciliation implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Reconciliation.class.getName());

  /** 400 a second at most, since each phone that is told registers again at once. */
  private static final Duration PERIOD = Duration.ofMillis(250);

  private static final int AT_ONCE = 100;

  /**
   * So many failures in a row mean that the HSS or the store is away. One is then tried at a time.
   */
  private static final int OUTAGE = 20;

  private static final Duration PAUSE = Duration.ofSeconds(2);

  private final CoreTopology topology;
  private final Pcscf pcscf;

  /** This node's S-CSCF. Without one, what only it can end is left to expire or be replaced. */
  private final Optional<LostPhones> scscf;

  private final Scheduler scheduler;
  private final Queue<Supplier<CompletableFuture<?>>> repairs = new ConcurrentLinkedQueue<>();

  // The scheduler's thread alone uses these.
  private int running;
  private int waiting;
  private int failuresInARow;
  private boolean isPaused;

  Reconciliation(
      CoreTopology topology, Pcscf pcscf, Optional<LostPhones> scscf, Scheduler scheduler) {
    this.scheduler = scheduler;
    this.scscf = scscf;

    this.topology = topology;
    this.pcscf = pcscf;
  }

  /** Has the S-CSCF of each lost phone told, on whichever node it runs. */
  void report(RecoveredState phones) {
    phones.lost().forEach(phone -> repairs.add(() -> pcscf.reportLost(phone)));
  }

  /**
   * Call it before the P-CSCF listens. It leaves alone each registration whose Path names another.
   *
   * @param stored those of all our S-CSCFs
   */
  void compare(RecoveredState phones, List<ContactRegistration> stored) {
    Set<FlowToken> reported =
        phones.lost().stream().map(UeContext::flowToken).collect(Collectors.toSet());
    Map<FlowToken, UeContext> unmatched = new HashMap<>();
    phones.resumed().forEach(phone -> unmatched.put(phone.flowToken(), phone));

    for (ContactRegistration user : stored) {
      Optional<FlowToken> flowToken =
          topology.ownFlow(user.path()).filter(token -> !reported.contains(token));
      Optional<UeContext> phone = flowToken.map(unmatched::remove);
      if (flowToken.isPresent() && phone.isEmpty()) {
        scscf.ifPresent(local -> repairs.add(() -> local.end(user)));

      } else if (phone.filter(pcscf::needsWatching).isPresent() && !isWatched(user)) {
        repairs.add(() -> pcscf.watch(phone.get()));
      }
    }
    unmatched.values().stream().filter(this::isServedByUs).forEach(this::forget);
  }

  /** Call it once all listen. */
  void repair() {
    scheduler.every(PERIOD, this::startSome);
  }

  private boolean isServedByUs(UeContext phone) {
    return phone.identitySets().stream()
        .flatMap(identitySet -> uris(identitySet.serviceRoute()))
        .flatMap(uri -> uri.socket().stream())
        .anyMatch(topology::isOurScscf);
  }

  private static Stream<SipUri> uris(List<String> route) {
    return route.stream().flatMap(entry -> NameAddress.parse(entry).sipUri().stream());
  }

  /** The P-CSCF subscribes only after the 200, and the SAs would outlive a de-registration. */
  private static boolean isWatched(ContactRegistration user) {
    return user.subscriptions().stream().anyMatch(Subscription::isPcscfs);
  }

  /** The S-CSCF had ended the registration or moved it, and may not have told anybody. */
  private void forget(UeContext phone) {
    pcscf.forget(phone);
    for (RegisteredIdentitySet identitySet : phone.identitySets()) {
      scscf.ifPresent(
          local -> repairs.add(() -> local.release(phone.impi(), identitySet.registered())));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A repair that fails is tried again.
  private void startSome() {
    int limit = failuresInARow < OUTAGE ? AT_ONCE : isPaused ? 0 : 1;
    for (int i = Math.min(limit - running, repairs.size()); i > 0; i--) {
      running++;
      Supplier<CompletableFuture<?>> repair = repairs.remove();
      repair.get().whenCompleteAsync((done, failure) -> ended(repair, failure == null), scheduler);
    }
  }

  private void ended(Supplier<CompletableFuture<?>> repair, boolean succeeded) {
    running--;
    failuresInARow = succeeded ? 0 : failuresInARow + 1;
    if (!succeeded) {
      waiting++;
      isPaused = true;
      scheduler.after(
          PAUSE,
          () -> {
            waiting--;
            isPaused = false;
            repairs.add(repair);
          });
    }
    if (running == 0 && waiting == 0 && repairs.isEmpty()) {
      LOG.log(Level.INFO, "The P-CSCF, the S-CSCF and the HSS agree again.");
    }
  }

  @Override
  public void close() {
    scheduler.close();
  }
}
