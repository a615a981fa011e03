package org.sallyport.sipapp.pcscf.policy;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.sallyport.core.call.CallStore;
import org.sallyport.core.policy.PolicyAnswer.Outcome;
import org.sallyport.core.policy.PolicyFunction;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;

/**
 * Closes policy sessions. An open session holds a bearer, so one whose close gets no answer is
 * tried again, ever more rarely.
 */
final class SessionClosing implements AutoCloseable {
  private static final Logger LOG = System.getLogger(SessionClosing.class.getName());
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(4);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);
  private static final Duration GIVE_UP = Duration.ofHours(1);
  static final int MAX_PER_SECOND = 500;
  static final int MAX_WAITING = 500_000;

  private final Map<PolicyInterface, PolicyFunction> functions;
  private final CallStore store;
  private final TimeSource time;
  private final Scheduler timer;
  private final Queue<Attempt> waiting =
      new PriorityBlockingQueue<>(1, Comparator.comparing(Attempt::due));
  private final AtomicInteger unclosed = new AtomicInteger();
  private final AtomicInteger abandoned = new AtomicInteger();

  private record Attempt(PolicySession session, Instant first, Instant due, Duration pause) {}

  SessionClosing(Map<PolicyInterface, PolicyFunction> functions, CallStore store, TimeSource time) {
    this.functions = functions;
    this.store = store;
    this.time = time;
    timer = time.newScheduler("policy-sessions");
    timer.every(Duration.ofSeconds(1), this::sendDue);
    timer.every(Duration.ofMinutes(1), this::reportAbandoned);
  }

  void now(PolicySession session) {
    send(first(session));
  }

  /** For many at once. */
  void later(PolicySession session) {
    waiting.add(first(session));
  }

  int size() {
    return unclosed.get();
  }

  private Attempt first(PolicySession session) {
    unclosed.incrementAndGet();
    Instant now = time.instant();
    return new Attempt(session, now, now, FIRST_PAUSE);
  }

  private void sendDue() {
    Instant now = time.instant();
    for (int sent = 0; sent < MAX_PER_SECOND; sent++) {
      Attempt next = waiting.peek();
      if (next == null || next.due().isAfter(now)) {
        return;
      }
      send(waiting.remove());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A policy function's result never fails.
  private void send(Attempt attempt) {
    PolicyFunction function = functions.get(attempt.session().via());
    if (function == null) {
      abandon(attempt);
      return;
    }
    function.close(attempt.session()).thenAccept(answer -> answered(attempt, answer.outcome()));
  }

  private void answered(Attempt attempt, Outcome outcome) {
    Instant now = time.instant();
    if (outcome != Outcome.UNREACHABLE && outcome != Outcome.SILENT) {
      finish(attempt);
    } else if (attempt.first().plus(GIVE_UP).isBefore(now) || waiting.size() >= MAX_WAITING) {
      abandon(attempt);
    } else {
      waiting.add(
          new Attempt(
              attempt.session(),
              attempt.first(),
              now.plus(attempt.pause()),
              Collections.min(List.of(attempt.pause().multipliedBy(2), LONGEST_PAUSE))));
    }
  }

  private void abandon(Attempt attempt) {
    abandoned.incrementAndGet();
    finish(attempt);
  }

  private void finish(Attempt attempt) {
    store.delete(attempt.session().key());
    unclosed.decrementAndGet();
  }

  private void reportAbandoned() {
    int count = abandoned.getAndSet(0);
    if (count > 0) {
      LOG.log(
          Level.WARNING,
          count
              + " policy sessions could not be closed, because their policy function does not"
              + " answer or is no longer set. Their bearers stay until the phones disconnect.");
    }
  }

  @Override
  public void close() {
    timer.close();
  }
}
