package org.sallyport.state.cluster;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.infinispan.notifications.Listener;
import org.infinispan.notifications.cachelistener.annotation.CacheEntryCreated;
import org.infinispan.notifications.cachelistener.event.CacheEntryCreatedEvent;
import org.sallyport.core.concurrent.Threads;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.Settings;

/**
 * Lets a node ask the others about a phone. The question and each answer are entries of a small
 * replicated cache, so they take the cluster's TLS.
 */
public final class ClusterQueries implements AutoCloseable {
  private static final Logger LOG = System.getLogger(ClusterQueries.class.getName());
  private static final Duration PATIENCE = Duration.ofSeconds(5);
  private static final int MAX_WAITING = 32;
  private static final int MAX_QUESTION = 1024;

  private final String node;
  private final UnaryOperator<String> answerer;
  private final ClusterCache<String> entries = new ClusterCache<>("queries");
  private final Arrivals arrivals = new Arrivals();
  private final Map<String, CompletableFuture<String>> awaited = new ConcurrentHashMap<>();
  private final ExecutorService thread =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          Threads.named("cluster-queries"),
          new ThreadPoolExecutor.DiscardPolicy());

  /**
   * @param answerer gives this node's answer, and may block
   */
  public ClusterQueries(Settings settings, UnaryOperator<String> answerer) {
    this.answerer = answerer;
    node = settings.nodeName();
    entries.get().addListener(arrivals);
  }

  /** Empty for a node that has not answered in time. */
  @SuppressWarnings("FutureReturnValueIgnored") // A question that is lost gets no answer.
  public Map<InetAddress, Optional<String>> ask(List<InetAddress> nodes, String question) {
    Map<InetAddress, CompletableFuture<Optional<String>>> answers = new LinkedHashMap<>();
    for (InetAddress other : nodes) {
      String key = Addresses.text(other) + " " + UUID.randomUUID();
      CompletableFuture<String> answer = new CompletableFuture<>();
      awaited.put("answer " + key, answer);
      answers.put(
          other,
          answer
              .thenApply(Optional::of)
              .completeOnTimeout(Optional.empty(), PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
              .whenComplete((text, failure) -> awaited.remove("answer " + key)));
      entries.get().putAsync(key, question.substring(0, Math.min(question.length(), MAX_QUESTION)));
    }
    Map<InetAddress, Optional<String>> all = new LinkedHashMap<>();
    answers.forEach((other, answer) -> all.put(other, answer.join()));
    return all;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The asker stops waiting.
  private void answer(String key, String question) {
    try {
      entries.get().putAsync("answer " + key, answerer.apply(question));
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "Another node's question was not answered: " + e);
    }
  }

  @Override
  public void close() {
    if (entries.isRunning()) {
      entries.get().removeListener(arrivals);
    }
    Threads.stop(thread);
    entries.close();
  }

  /** Infinispan calls it for each put, on every node. It must be public for that. */
  @Listener(observation = Listener.Observation.POST)
  public final class Arrivals {
    @CacheEntryCreated
    public CompletionStage<Void> created(CacheEntryCreatedEvent<String, String> event) {
      String key = event.getKey();
      String value = event.getValue();
      if (key.startsWith(node + " ")) {
        thread.execute(() -> answer(key, value));
      } else {
        Optional.ofNullable(awaited.get(key)).ifPresent(answer -> answer.complete(value));
      }
      return CompletableFuture.completedStage(null);
    }
  }
}
