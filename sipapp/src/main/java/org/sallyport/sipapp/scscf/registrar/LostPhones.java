package org.sallyport.sipapp.scscf.registrar;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Subscription;
import org.sallyport.core.time.Scheduler;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.sipapp.common.CoreTopology;

/**
 * Ends what is left of a registration that no P-CSCF serves. A result fails if the HSS or the store
 * does, and the call can then be repeated.
 */
public record LostPhones(CoreTopology topology, Registrar registrar, AssignmentRepair repair) {
  private static final Sar.Type END = Sar.Type.ADMINISTRATIVE_DEREGISTRATION;

  public static LostPhones of(CoreTopology topology, Registrar registrar, Scheduler scheduler) {
    return new LostPhones(
        topology,
        registrar,
        new AssignmentRepair(
            scheduler,
            impi ->
                registrar.registrations().of(impi).stream()
                    .filter(user -> !user.contactKey().isEmergency())
                    .flatMap(user -> user.bindings().stream())
                    .map(Binding::registered)
                    .toList(),
            (impi, impu) -> registrar.tell(impi, impu, Sar.Type.REGISTRATION)));
  }

  /**
   * Asks the phone to register anew (TS 24.229 5.4.1.5), unless it has done so already. The HSS is
   * told first, so that a crash in between leaves the registration for the next start to find.
   */
  public CompletableFuture<Boolean> end(ContactRegistration lost) {
    RegistrarExecutor executor = registrar.executor();
    return executor
        .submit(
            lost.impi(),
            impi -> {
              ContactRegistration user =
                  registrar.registrations().of(lost.contactKey()).orElse(null);
              if (user == null || !user.path().equals(lost.path())) {
                return CompletableFuture.completedFuture(false);
              }
              return executor.then(
                  CompletableFuture.allOf(
                      user.bindings().stream()
                          .flatMap(
                              binding ->
                                  registrar
                                      .typeOfEnd(user.contactKey(), binding.registered(), END)
                                      .map(type -> tellHss(impi, binding.registered(), type))
                                      .stream())
                          .toArray(CompletableFuture<?>[]::new)),
                  told -> deactivate(user));
            })
        .whenComplete((ended, failure) -> repairAfter(lost.impi()));
  }

  /** Frees the user's assignment in the HSS, unless the user is registered. */
  public CompletableFuture<Boolean> release(Impi impi, Impu impu) {
    return registrar
        .executor()
        .submit(
            impi,
            user ->
                registrar.registrations().of(user).isEmpty()
                    ? tellHss(user, impu, END).thenApply(answer -> true)
                    : CompletableFuture.completedFuture(false))
        .whenComplete((released, failure) -> repairAfter(impi));
  }

  /** On a single node, the executor orders all SARs of a user. */
  private void repairAfter(Impi impi) {
    if (topology.config().get().isClustered()) {
      repair.after(impi);
    }
  }

  private CompletableFuture<Boolean> deactivate(ContactRegistration user) throws Refusal {
    ContactRegistration ended =
        user.withBindings(List.of())
            .withSubscriptions(user.subscriptions().stream().map(LostPhones::offTcp).toList());
    registrar.notifier().publish(user, ended, ContactEvent.DEACTIVATED);
    return CompletableFuture.completedFuture(true);
  }

  /** At best the P-CSCF can still send to the phone. It cannot hear it, so TCP would not open. */
  private static Subscription offTcp(Subscription old) {
    return new Subscription(
        old.callId(),
        old.notifier(),
        old.subscriber(),
        old.isPhones() ? old.target().replaceFirst("(?i);transport=tcp", "") : old.target(),
        old.route(),
        old.event(),
        old.version(),
        old.expires());
  }

  private CompletableFuture<Saa> tellHss(Impi impi, Impu impu, Sar.Type type) {
    ServerName name = topology.scscfName();
    return registrar.hss().ask(Sar.of(impi, impu, name, type));
  }
}
