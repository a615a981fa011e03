package org.sallyport.sipapp.pcscf.register;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.sallyport.core.concurrent.Threads;
import org.sallyport.core.time.Scheduler;

/** Looks names up off the SIP threads, with a bound on the wait and on the queue. */
public final class Resolver implements AutoCloseable {
  private static final int MAX_WAITING = 64;
  private static final int TIMEOUT_SECONDS = 5;

  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          0,
          1,
          TIMEOUT_SECONDS,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          Threads.named("pcscf-resolver"),
          new ThreadPoolExecutor.DiscardPolicy());

  private final Scheduler scheduler;

  /**
   * @param scheduler is closed with this
   */
  public Resolver(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** No addresses if there is no answer in time. */
  CompletableFuture<List<InetAddress>> resolve(String name) {
    CompletableFuture<List<InetAddress>> answer =
        CompletableFuture.supplyAsync(() -> lookUp(name), threads);
    Scheduler.Timer limit =
        scheduler.after(Duration.ofSeconds(TIMEOUT_SECONDS), () -> answer.complete(List.of()));
    return answer.whenComplete((addresses, failure) -> limit.cancel());
  }

  private static List<InetAddress> lookUp(String name) {
    try {
      return List.of(InetAddress.getAllByName(name));
    } catch (UnknownHostException unknown) {
      return List.of();
    }
  }

  @Override
  public void close() {
    threads.shutdownNow();
    scheduler.close();
  }
}
