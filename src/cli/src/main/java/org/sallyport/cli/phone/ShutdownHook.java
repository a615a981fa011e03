package org.sallyport.cli.phone;

import java.util.concurrent.CompletableFuture;

/**
 * Turns SIGTERM and Ctrl-C into an interrupt, and holds the exit until the phone has cleaned up.
 */
final class ShutdownHook implements AutoCloseable {
  private final Thread worker = Thread.currentThread();
  private final Thread hook = new Thread(this::onSignal);
  private final CompletableFuture<Boolean> cleanedUp = new CompletableFuture<>();
  private boolean cleaning;
  private volatile boolean success;

  ShutdownHook() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  private void onSignal() {
    synchronized (this) {
      if (!cleaning) {
        worker.interrupt();
      }
    }
    cleanedUp.join();
    if (success) {
      // Only halt can set the status once a signal has arrived.
      Runtime.getRuntime().halt(0);
    }
  }

  /** No interrupt comes after this. */
  synchronized void beginCleaning() {
    cleaning = true;
    Thread.interrupted();
  }

  /** The signal is the normal end of this run. */
  void succeed() {
    success = true;
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException signalled) {
      cleanedUp.complete(true);
    }
  }
}
