package org.sallyport.sipapp.scscf;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.criteria.Service;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.ServerFaults;

/**
 * Watches each request that is at a server, and goes on without a server that fails before it has
 * acted (TS 24.229 5.4.3.2, 5.4.3.3). After that a failure is the callee's, and goes to the caller.
 */
final class DefaultHandling {
  /** Past this the oldest is forgotten, which at worst delivers its request twice. */
  private static final int MAX_ATTEMPTS = 20_000;

  /** A server may send no 100 to a request other than INVITE before this (RFC 4320 4.1). */
  private static final Duration EARLIEST_TRYING = Duration.ofMillis(3500);

  private enum State {
    WAITING,
    ACTED,
    GIVEN_UP
  }

  private record Attempt(
      DialogIdentifier identifier, Service service, AtomicReference<State> state) {
    boolean moveTo(State next) {
      return state.compareAndSet(State.WAITING, next);
    }
  }

  private final SettingsSource config;
  private final Journal journal;

  /** Those whose transaction is open, and the latest that were given up. */
  private final BoundedMap<String, Attempt> attempts = new BoundedMap<>(MAX_ATTEMPTS);

  DefaultHandling(SettingsSource config, Journal journal) {
    this.config = config;
    this.journal = journal;
  }

  /** Where to go on, if the request is shown again because its server has failed. */
  static Optional<IfcCursor> afterFailure(RequestContext context) {
    return context.kept(Attempt.class).map(attempt -> attempt.identifier.cursor());
  }

  Step forward(ScscfRequest request, DialogIdentifier identifier, Service service) {
    Attempt attempt = new Attempt(identifier, service, new AtomicReference<>(State.WAITING));
    attempts.put(identifier.attempt(), attempt);
    RequestContext context = request.context();
    context.keep(attempt);
    context.forward();
    context.expectResponse(
        config
            .get(SettingKeys.SERVER_TIMEOUT)
            .plus(request.is("INVITE") ? Duration.ZERO : EARLIEST_TRYING),
        () -> attempt.state.get() == State.ACTED);
    return Step.DONE;
  }

  /** The server has sent the request back. */
  void returned(DialogIdentifier identifier) throws Refusal {
    Attempt attempt = attempts.get(identifier.attempt()).orElse(null);
    if (attempt != null && !attempt.moveTo(State.ACTED) && attempt.state.get() == State.GIVEN_UP) {
      throw new Refusal(
          CoreReason.BAD_DIALOG_IDENTIFIER,
          "The request came back after its server had counted as failed.");
    }
  }

  Step onResponse(ChainResponse<ScscfRequest> response) {
    RequestContext context = response.context();
    Attempt attempt = context.kept(Attempt.class).orElse(null);
    if (attempt == null || attempt.state.get() == State.GIVEN_UP) {
      return Step.NEXT;
    }
    int status = response.status();
    if ((ServerFaults.isFailure(status) || !context.hasPeerResponded())
        && attempt.moveTo(State.GIVEN_UP)) {
      journal.refused(
          attempt.service.host(),
          ServerFaults.failed(attempt.service, response.message().method(), status));
      if (!attempt.service.isRequired()) {
        context.startOver();
      }
      return Step.NEXT;
    }
    attempt.moveTo(State.ACTED);
    if (status >= 200) {
      attempts.remove(attempt.identifier.attempt());
    }
    return Step.NEXT;
  }
}
