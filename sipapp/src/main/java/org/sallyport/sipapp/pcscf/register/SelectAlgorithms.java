package org.sallyport.sipapp.pcscf.register;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.overload.RegisterConcurrencyLimiter;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.Proposal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.secagree.IpsecOffer;
import org.sallyport.core.secagree.KeptOffer;
import org.sallyport.core.secagree.MechanismList;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.pcscf.access.UeProbe;

/**
 * Takes our first pair that SM1 offers (TS 33.203 7.2), if its port is free (7.1 rule 3). A port or
 * an SPI counts as free if its holder no longer answers.
 */
record SelectAlgorithms(
    SettingsSource config, SaTable table, UeProbe probe, RegisterConcurrencyLimiter concurrency)
    implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    if (request.mechanism != AccessMechanism.IPSEC || request.negotiation().isPresent()) {
      return Step.NEXT;
    }
    MechanismList client = request.mechanisms("Security-Client");
    Optional<SaSetEntry> on = request.ownSet();
    if (on.isPresent() && client.signalling().isEmpty()) {
      return Step.NEXT; // It can refresh or de-register, but cannot be challenged.
    }
    IpsecOffer offer = config.get().securityPolicy().in(request.mode).select(client);
    Proposal proposal =
        new Proposal(
            request.contactKey(),
            request.context().arrival(),
            KeptOffer.of(client),
            offer,
            on.orElse(null));
    request.proposal = Optional.of(proposal);
    // Some phones repeat the offer of the set that they are on. That matters only to a challenge.
    if (on.filter(entry -> entry.set().ue().equals(offer.end())).isPresent()) {
      return Step.NEXT;
    }
    List<SaSetEntry> blockers = table.blockers(proposal);
    if (blockers.isEmpty()) {
      return Step.NEXT;
    }
    // A phone that sends on its own SAs is plainly still there.
    CompletableFuture<?> probed =
        CompletableFuture.allOf(
            blockers.stream()
                .filter(
                    blocker -> on.isEmpty() || !blocker.contactKey().equals(proposal.contactKey()))
                .map(this::probe)
                .toArray(CompletableFuture<?>[]::new));
    return Step.after(
        concurrency.notCounting(probed),
        done -> {
          table.check(proposal);
          return Step.NEXT;
        });
  }

  private CompletableFuture<?> probe(SaSetEntry blocker) {
    SaSetState before = blocker.state();
    return probe
        .answers(blocker)
        .thenAccept(
            answered -> {
              // A temporary set carries no probe, and shows its phone by becoming current.
              if (!answered && (blocker.state() == before || !blocker.carriesService())) {
                table.markUnreachable(blocker);
              }
            });
  }
}
