package org.sallyport.ipsec.kernel;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.sallyport.ipsec.linux.MappingEvents;
import org.sallyport.ipsec.linux.PacketThread;

/** Passes the kernel's reports of NAT ports to the sets, as they come and whenever asked. */
final class NatMappingMonitor implements AutoCloseable {
  private final Object lock;
  private final KernelSets sets;
  private final MappingEvents events;
  private final PacketThread packetThread;

  /**
   * @param lock the monitor that guards the sets
   */
  NatMappingMonitor(Object lock, KernelSets sets) throws IOException {
    this.lock = lock;
    this.sets = sets;
    events = new MappingEvents();
    try {
      packetThread =
          PacketThread.start("sallyport-nat-ports", List.of(events.descriptor()), this::takeOne);
    } catch (IOException e) {
      events.close();
      throw e;
    }
  }

  /**
   * The kernel reports a packet before it delivers it, so this covers all that sockets have got.
   */
  void catchUp(BooleanSupplier enough) throws IOException {
    boolean more = true;
    while (more && !enough.getAsBoolean()) {
      more = takeOne();
    }
  }

  private boolean takeOne() throws IOException {
    synchronized (lock) {
      Optional<MappingEvents.Mapping> mapping = events.next();
      if (mapping.isPresent()) {
        sets.learn(mapping.get().sa(), mapping.get().source());
      }
      return mapping.isPresent();
    }
  }

  /** The caller must not hold the lock. */
  @Override
  public void close() throws IOException {
    packetThread.close();
    events.close();
  }
}
