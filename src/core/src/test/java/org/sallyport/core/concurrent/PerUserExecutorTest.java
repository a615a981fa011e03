package org.sallyport.core.concurrent;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sallyport.core.concurrent.PerUserExecutor.Limits;

class PerUserExecutorTest {
  private final PerUserExecutor<String> executor =
      new PerUserExecutor<>(Runnable::run, new Limits(2, 3));
  private final CompletableFuture<Integer> answer = new CompletableFuture<>();

  @Test
  void aTaskThatWaitsHoldsUpItsUserAndNobodyElse() {
    executor.submit("alice", () -> answer);
    CompletableFuture<Integer> behind = executor.submitHere("alice", () -> completedFuture(2));

    assertThat(executor.submit("bob", () -> completedFuture(3))).isCompletedWithValue(3);
    assertThat(behind).isNotDone();

    answer.complete(1);

    assertThat(behind).isCompletedWithValue(2);
    assertThat(executor.isBusy("alice")).isFalse();
  }

  @Test
  void aTaskThatThrowsFailsAlone() {
    CompletableFuture<Integer> failed =
        executor.submit(
            "alice",
            () -> {
              throw new StackOverflowError();
            });

    assertThatThrownBy(failed::join).hasCauseInstanceOf(StackOverflowError.class);
    assertThat(executor.submit("alice", () -> completedFuture(2))).isCompletedWithValue(2);
  }

  @Test
  void aTaskPastEitherLimitIsRejectedUntilThereIsRoom() {
    executor.submit("alice", () -> answer);
    executor.submit("alice", () -> answer);
    assertThatThrownBy(executor.submit("alice", () -> answer)::join)
        .hasCauseInstanceOf(RejectedExecutionException.class);
    executor.submit("bob", () -> answer);
    assertThatThrownBy(executor.submit("carol", () -> answer)::join)
        .hasCauseInstanceOf(RejectedExecutionException.class);

    answer.complete(1);

    assertThat(executor.submit("carol", () -> answer)).isCompletedWithValue(1);
  }

  @Test
  void onThreadsEachUsersTasksKeepTheirOrderAndCloseWaitsForAll() {
    List<List<Integer>> done =
        IntStream.range(0, 50).<List<Integer>>mapToObj(user -> new ArrayList<>()).toList();
    PerUserExecutor<Integer> threaded = new PerUserExecutor<>("test", Limits.NONE);
    for (int i = 0; i < 50_000; i++) {
      int user = i % 50;
      int task = i / 50;
      threaded.submit(user, () -> completedFuture(done.get(user).add(task)));
    }
    threaded.close();

    assertThat(done).containsOnly(IntStream.range(0, 1000).boxed().toList());
    assertThat(threaded.submit(0, () -> answer)).isCompletedExceptionally();
  }
}
