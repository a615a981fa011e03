package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A thread that moves packets in one direction. */
public final class PacketThread implements AutoCloseable {
  private static final Logger LOG = System.getLogger(PacketThread.class.getName());
  private static final long LOG_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** How many packets to move before releasing the lock. */
  private static final int BURST = 32;

  /** Moves one packet, or returns false if none waits. */
  public interface Step {
    boolean run() throws IOException;
  }

  private final ReentrantLock lock = new ReentrantLock(true);
  private final Step step;
  private final Poller poller;
  private final Thread thread;
  private long lastLogNanos = System.nanoTime() - LOG_INTERVAL_NANOS;

  private PacketThread(String name, List<Descriptor> inputs, Step step) throws IOException {
    this.step = step;
    poller = new Poller(inputs);
    thread = new Thread(this::run, name);
    thread.setDaemon(true);
  }

  public static PacketThread start(String name, List<Descriptor> inputs, Step step)
      throws IOException {
    PacketThread packetThread = new PacketThread(name, inputs, step);
    packetThread.thread.start();
    return packetThread;
  }

  private void run() {
    while (poller.await()) {
      drain(BURST);
    }
  }

  /** Moves waiting packets on the caller's thread. Any that was under way has arrived on return. */
  public void drain(int limit) {
    lock.lock();
    try {
      int moved = 0;
      while (moved < limit && moveOne(step)) {
        moved++;
      }
    } finally {
      lock.unlock();
    }
  }

  /** Runs another step between two packets, on the caller's thread. */
  public void runBetweenPackets(Step other) {
    lock.lock();
    try {
      moveOne(other);
    } finally {
      lock.unlock();
    }
  }

  /** Returns once the packet under way, if any, has been moved. */
  public void awaitPacketUnderWay() {
    drain(0);
  }

  private boolean moveOne(Step next) {
    try {
      return next.run();
    } catch (IOException e) {
      warn("ESP dropped a packet: " + e.getMessage() + ".", null);
    } catch (RuntimeException e) {
      warn("ESP dropped a packet.", e);
    }
    return true;
  }

  private void warn(String message, @Nullable Throwable cause) {
    long now = System.nanoTime();
    if (now - lastLogNanos >= LOG_INTERVAL_NANOS) {
      lastLogNanos = now;
      LOG.log(Level.WARNING, message, cause);
    }
  }

  @Override
  public void close() throws IOException {
    poller.stopAndClose(thread);
  }
}
