package org.sallyport.sipapp.scscf.registrar;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.time.Scheduler;

/**
 * In a cluster, a SAR that cleans up after a lost phone can reach the HSS just after that of the
 * phone's new registration at another S-CSCF. Cx has no conditional SAR, so this looks afterwards,
 * and tells the HSS again of a registration that it finds.
 *
 * @param registered the identities that the user has registered, on any node
 */
public record AssignmentRepair(
    Scheduler scheduler,
    Function<Impi, List<Impu>> registered,
    BiFunction<Impi, Impu, CompletableFuture<Boolean>> tellRegistered) {

  /** The other S-CSCF stores its registration after its own SAR, which may take this long. */
  static final Duration LONGEST_REGISTRATION = Duration.ofSeconds(10);

  static final int TRIES = 30;

  /** The HSS has been told that the user is not registered, or may have been. */
  void after(Impi user) {
    scheduler.execute(() -> look(user, 0));
    lookLater(user, TRIES);
  }

  private void lookLater(Impi user, int tries) {
    if (tries > 0) {
      scheduler.after(LONGEST_REGISTRATION, () -> look(user, tries - 1));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failure leads to another look.
  private void look(Impi user, int tries) {
    for (Impu impu : registered.apply(user).stream().limit(1).toList()) {
      tellRegistered
          .apply(user, impu)
          .thenAccept(
              told -> {
                if (!told) {
                  lookLater(user, tries);
                }
              });
    }
  }
}
