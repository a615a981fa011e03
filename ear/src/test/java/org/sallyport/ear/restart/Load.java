package org.sallyport.ear.restart;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.PhoneException;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.sipapp.lab.User;

/** Phones that register, re-authenticate, send and de-register, and what each has been promised. */
final class Load {
  private static final int AT_ONCE = 8;

  /** What a phone may rely on. */
  enum Standing {
    REGISTERED,
    DEREGISTERED,
    /** It has asked to change from one to the other, and got no answer. */
    IN_DOUBT
  }

  private final List<User> users;
  private final Random random;
  private final Map<User, Standing> standings = new ConcurrentHashMap<>();
  private final AtomicInteger answered = new AtomicInteger();
  private final AtomicInteger cutOff = new AtomicInteger();
  private volatile boolean killed;

  /** The users are registered. */
  Load(List<User> users, Random random) {
    this.users = users;
    this.random = random;
    users.forEach(user -> standings.put(user, Standing.REGISTERED));
  }

  List<User> users(Standing standing) {
    return users.stream().filter(user -> standings.get(user) == standing).toList();
  }

  /** Kills the server at a random point of the load. Returns when it is back and all is quiet. */
  void runAcross(Runnable kill, Runnable restart) throws InterruptedException, ExecutionException {
    CountDownLatch point = new CountDownLatch(40 + random.nextInt(160));
    killed = false;
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    try {
      List<Future<?>> workers = new ArrayList<>();
      for (int first = 0; first < AT_ONCE; first++) {
        List<User> own =
            users.subList(first * users.size() / AT_ONCE, (first + 1) * users.size() / AT_ONCE);
        Random choices = new Random(random.nextLong());
        workers.add(threads.submit(() -> work(own, choices, point)));
      }
      boolean reached = point.await(2, TimeUnit.MINUTES);
      killed = true;
      kill.run();
      // A retransmission that reached the new server would repair what the test is looking for.
      users.forEach(user -> user.wire().lose(message -> true));
      restart.run();
      for (Future<?> worker : workers) {
        worker.get();
      }
      assertThat(reached).as("the load has reached the point of the kill").isTrue();
      users.forEach(user -> user.wire().lose(message -> false));
    } finally {
      threads.shutdownNow();
    }
  }

  @Override
  public String toString() {
    return answered + " procedures answered, " + cutOff + " cut off";
  }

  private void work(List<User> own, Random choices, CountDownLatch point) {
    while (!killed) {
      User user = own.get(choices.nextInt(own.size()));
      int choice = choices.nextInt(10);
      if (standings.get(user) != Standing.REGISTERED) {
        change(user, new RegisterPlan().unprotected(), Standing.REGISTERED);
      } else if (choice < 2) {
        change(user, new RegisterPlan().expiry(Duration.ZERO), Standing.DEREGISTERED);
      } else if (choice < 6) {
        succeeds(user.phone().register());
      } else {
        send(user);
      }
      point.countDown();
    }
  }

  private void change(User user, RegisterPlan plan, Standing wanted) {
    standings.put(user, succeeds(user.phone().register(plan)) ? wanted : Standing.IN_DOUBT);
  }

  private boolean succeeds(Outcome outcome) {
    if (killed && outcome.result() == Outcome.Result.NO_ANSWER) {
      cutOff.incrementAndGet();
      return false;
    }
    outcome.orThrow();
    answered.incrementAndGet();
    return true;
  }

  private void send(User user) {
    try {
      assertThat(Outcome.describe(user.phone().message(user.tel(), "load"))).startsWith("200");
      answered.incrementAndGet();
    } catch (PhoneException unanswered) {
      if (!killed) {
        throw unanswered;
      }
      cutOff.incrementAndGet();
    }
  }
}
