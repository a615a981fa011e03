package org.sallyport.core.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ThreadSchedulerTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @Test
  void workRunsInOrderPastAFailureAndClosingWaitsForIt() {
    List<Integer> done = new ArrayList<>();
    CompletableFuture<Void> allQueued = new CompletableFuture<>();
    Scheduler scheduler = new ThreadScheduler("test");
    scheduler.execute(allQueued::join);
    scheduler.execute(() -> List.of().get(0));
    IntStream.range(0, 10_000).forEach(serial -> scheduler.execute(() -> done.add(serial)));

    allQueued.complete(null);
    scheduler.close();
    scheduler.execute(() -> done.add(-1));

    assertThat(done).isEqualTo(IntStream.range(0, 10_000).boxed().toList());
  }

  @Test
  void aTimerRunsThoughWorkNeverEnds() {
    CompletableFuture<Boolean> fired = new CompletableFuture<>();
    try (Scheduler scheduler = new ThreadScheduler("test")) {
      scheduler.execute(() -> repeat(scheduler));
      scheduler.after(Duration.ofMillis(10), () -> fired.complete(true));

      assertThat(fired).succeedsWithin(PATIENCE);
    }
  }

  private static void repeat(Scheduler scheduler) {
    scheduler.execute(() -> repeat(scheduler));
  }
}
