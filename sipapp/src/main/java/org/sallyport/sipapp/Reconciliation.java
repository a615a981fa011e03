package org.sallyport.sipapp;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.registrar.ContactRegistration;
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
  private static final Duration PAUSE = Duration.ofSeconds(2);

  private final InstantSource clock;
  private final CoreTopology topology;
  private final Pcscf pcscf;

  /** This node's S-CSCF. Without one, what only it can end is left to expire or be replaced. */
  private final Optional<LostPhones> scscf;

  private final Scheduler scheduler;
  private final Queue<Supplier<CompletableFuture<?>>> repairs = new ConcurrentLinkedQueue<>();
  private final AtomicInteger running = new AtomicInteger();

  /** Present while the latest repair has failed. */
  private volatile Optional<Instant> failedAt = Optional.empty();

  Reconciliation(
      InstantSource clock,
      CoreTopology topology,
      Pcscf pcscf,
      Optional<LostPhones> scscf,
      Scheduler scheduler) {
    this.scheduler = scheduler;
    this.scscf = scscf;
    this.clock = clock;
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
    if (!repairs.isEmpty()) {
      scheduler.every(PERIOD, this::startSome);
    }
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
    return user.subscriptions().stream().anyMatch(subscription -> !subscription.isPhones());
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
    int limit = failedAt.map(at -> at.plus(PAUSE).isAfter(clock.instant()) ? 0 : 1).orElse(AT_ONCE);
    int room = limit - running.get();
    for (int i = Math.min(room, repairs.size()); i > 0; i--) {
      running.incrementAndGet();
      Supplier<CompletableFuture<?>> repair = repairs.remove();
      repair
          .get()
          .whenComplete(
              (done, failure) -> {
                failedAt = Optional.ofNullable(failure).map(any -> clock.instant());
                if (failure != null) {
                  repairs.add(repair);
                }
                if (running.decrementAndGet() == 0 && repairs.isEmpty()) {
                  LOG.log(Level.INFO, "The P-CSCF, the S-CSCF and the HSS agree again.");
                }
              });
    }
  }

  @Override
  public void close() {
    scheduler.close();
  }
}
