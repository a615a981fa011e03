package org.sallyport.core.overload;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.core.overload.RegisterConcurrencyLimiter.Priority;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;

class RegisterConcurrencyLimiterTest {
  private Instant now = Instant.EPOCH;
  private final RegisterConcurrencyLimiter limit =
      new RegisterConcurrencyLimiter(() -> 4, () -> now, new Random(1));

  @Test
  void aQuarterOfTheSeatsIsKeptFromStrangers() {
    assertThat(take(Priority.UNAUTHENTICATED, 4))
        .extracting(Future::isDone)
        .containsExactly(true, true, true, false);
    assertThat(take(Priority.KNOWN, 2)).extracting(Future::isDone).containsExactly(true, false);
  }

  @Test
  void aKnownPhoneOvertakesWaitingStrangers() {
    take(Priority.KNOWN, 4);
    CompletableFuture<Void> stranger = limit.take(Priority.UNAUTHENTICATED);
    CompletableFuture<Void> known = limit.take(Priority.KNOWN);

    limit.leave();
    assertThat(known).isCompleted();
    limit.leave();
    assertThat(stranger).isNotDone();
    limit.leave();
    assertThat(stranger).isCompleted();
  }

  @Test
  void aStrangerIsRefusedBeforeItWouldRepeatItself() {
    take(Priority.KNOWN, 4);
    CompletableFuture<Void> stranger = limit.take(Priority.UNAUTHENTICATED);
    CompletableFuture<Void> known = limit.take(Priority.KNOWN);

    now = now.plusMillis(1900);
    limit.sweep();

    assertThat(refusal(stranger).reason()).isEqualTo(AccessReason.REGISTRATION_STORM);
    assertThat(known).isNotDone();
  }

  @Test
  void theQueueIsBoundedAndRetryAfterWidensWithTheStorm() {
    for (int i = 0; i < 1000; i++) {
      limit.take(Priority.UNAUTHENTICATED).join();
      limit.leave();
    }
    assertThat(take(Priority.UNAUTHENTICATED, 3 + 256))
        .noneMatch(CompletableFuture::isCompletedExceptionally);

    List<Integer> told =
        take(Priority.UNAUTHENTICATED, 20_000).stream()
            .map(permit -> Integer.parseInt(refusal(permit).headers().get("Retry-After")))
            .toList();

    assertThat(told.subList(0, 30)).allMatch(seconds -> seconds >= 5 && seconds <= 20);
    assertThat(told).contains(5, 300).allMatch(seconds -> seconds >= 5 && seconds <= 300);
  }

  private List<CompletableFuture<Void>> take(Priority priority, int count) {
    return Stream.generate(() -> limit.take(priority)).limit(count).toList();
  }

  private static Refusal refusal(CompletableFuture<Void> permit) {
    assertThat(permit).isCompletedExceptionally();
    return permit.handle((none, failure) -> Refusal.within(failure)).join();
  }
}
