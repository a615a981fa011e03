package org.sallyport.ipsec.linux;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;

/** Lets one thread wait for input on some descriptors, until another stops it. */
public final class Poller {
  private static final int POLLFD_SIZE = 8;
  private static final short POLLIN = 1;
  private static final int FOR_EVER = -1;

  private final Descriptor wake = Descriptor.event();
  private final ByteBuffer watched;
  private volatile boolean stopped;

  public Poller(List<Descriptor> descriptors) throws Errno {
    watched = Libc.struct(POLLFD_SIZE * (descriptors.size() + 1));
    Stream.concat(Stream.of(wake), descriptors.stream())
        .forEach(
            descriptor -> watched.putInt(descriptor.fd()).putShort(POLLIN).putShort((short) 0));
    watched.clear();
  }

  /** Returns when there may be input, or with false once stopped. */
  public boolean await() {
    return await(FOR_EVER);
  }

  /** The same, but after this long at the latest. */
  boolean await(int millis) {
    Libc.poll(watched, watched.capacity() / POLLFD_SIZE, millis);
    return !stopped;
  }

  /** Waits for the thread to end, since descriptors must not be closed under it. */
  public void stopAndClose(Thread waiting) throws Errno {
    stopped = true;
    wake.write(Libc.struct(Long.BYTES).putLong(1));
    boolean interrupted = false;
    while (waiting.isAlive()) {
      try {
        waiting.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    wake.close();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
