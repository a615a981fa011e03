package org.sallyport.sipapp.pcscf.policy;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.policy.BearerLoss;
import org.sallyport.core.policy.PolicyAnswer;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.ServiceInformation;
import org.sallyport.core.policy.StoredPolicySession;

/** One AF session (TS 29.214 4.4). Its requests go out one at a time, from any thread. */
public final class AfSession {
  private static final CompletableFuture<?> IDLE = CompletableFuture.completedFuture(true);

  private final PolicySessions sessions;
  private final PolicySessionKey key;
  private final Optional<FlowToken> watches;
  private final String who;
  private final Consumer<BearerLoss> onLost;
  private volatile @Nullable PolicySession open;
  private CompletableFuture<?> last = IDLE;

  AfSession(
      PolicySessions sessions,
      PolicySessionKey key,
      Optional<FlowToken> watches,
      String who,
      Consumer<BearerLoss> onLost,
      @Nullable PolicySession open) {
    this.sessions = sessions;
    this.key = key;
    this.watches = watches;
    this.who = who;
    this.onLost = onLost;
    this.open = open;
  }

  public PolicySessionKey key() {
    return key;
  }

  /** Empty unless a policy function holds the session. */
  public Optional<PolicyInterface> via() {
    return Optional.ofNullable(open).map(PolicySession::via);
  }

  /**
   * Opens the session or modifies it.
   *
   * @param likely the policy function to ask first
   */
  public synchronized CompletableFuture<PolicyAnswer> provide(
      ServiceInformation service, Optional<PolicyInterface> likely) {
    CompletableFuture<PolicyAnswer> answer = last.thenCompose(any -> send(service, likely));
    last = answer;
    return answer.whenComplete((given, fault) -> forgetIfDone());
  }

  private synchronized void forgetIfDone() {
    if (last.isDone()) {
      last = IDLE;
    }
  }

  /** Takes effect after the request that is under way. */
  public synchronized void close() {
    last = last.whenComplete((answer, fault) -> sessions.close(this, takeOpen()));
  }

  String who() {
    return who;
  }

  void lost(BearerLoss loss) {
    onLost.accept(loss);
  }

  private Optional<PolicySession> takeOpen() {
    Optional<PolicySession> held = Optional.ofNullable(open);
    open = null;
    return held;
  }

  private CompletableFuture<PolicyAnswer> send(
      ServiceInformation service, Optional<PolicyInterface> likely) {
    PolicySession held = open;
    if (held == null) {
      return openAt(service, likely);
    }
    return sessions
        .modify(held, service)
        .thenCompose(
            answer -> {
              if (answer.outcome() != PolicyAnswer.Outcome.UNKNOWN_SESSION) {
                return CompletableFuture.completedFuture(answer);
              }
              open = null;
              sessions.forget(key);
              return openAt(service, Optional.of(held.via()));
            });
  }

  private CompletableFuture<PolicyAnswer> openAt(
      ServiceInformation service, Optional<PolicyInterface> likely) {
    return sessions
        .open(key, service, likely)
        .thenApply(
            answer -> {
              answer
                  .session()
                  .ifPresent(
                      made -> {
                        open = made;
                        sessions.remember(new StoredPolicySession(made, watches));
                      });
              return answer;
            });
  }
}
