package org.sallyport.sip.transaction;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.concurrent.Threads;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;

/**
 * What the nodes of one process share: their threads, and a way to each other's UDP ports that
 * needs no socket. A Call-ID has the same thread in each node, so such a hop wakes nobody.
 */
public final class SipThreads implements AutoCloseable {
  static final int THREADS = Math.max(2, Runtime.getRuntime().availableProcessors());

  private final BooleanSupplier isOn;
  private final List<ScheduledThreadPoolExecutor> threads = new ArrayList<>();
  private final Map<InetSocketAddress, TransactionLayer> ports = new ConcurrentHashMap<>();

  /**
   * @param isOn false to send everything through the sockets
   */
  public SipThreads(BooleanSupplier isOn) {
    this.isOn = isOn;
    for (int i = 0; i < THREADS; i++) {
      threads.add(thread("sip-" + i));
    }
  }

  ScheduledExecutorService threadOf(int lane) {
    return threads.get(lane % THREADS);
  }

  void plug(InetSocketAddress port, TransactionLayer node) {
    ports.put(port, node);
  }

  void unplug(TransactionLayer node) {
    ports.values().removeIf(node::equals);
  }

  /** The node at the far end, if both ends are plugged in here. */
  @Nullable TransactionLayer across(Flow link) {
    return link.transport() == Transport.UDP
            && ports.containsKey(link.local())
            && isOn.getAsBoolean()
        ? ports.get(link.remote())
        : null;
  }

  private static ScheduledThreadPoolExecutor thread(String name) {
    ScheduledThreadPoolExecutor thread =
        new ScheduledThreadPoolExecutor(
            1,
            work -> {
              Thread made = new Thread(work, name);
              made.setDaemon(true);
              made.setContextClassLoader(SipThreads.class.getClassLoader());
              return made;
            },
            new ThreadPoolExecutor.DiscardPolicy());
    thread.setRemoveOnCancelPolicy(true);
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    return thread;
  }

  @Override
  public void close() {
    threads.forEach(Threads::stop);
  }
}
