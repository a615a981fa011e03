package org.sallyport.ipsec.kernel;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import org.sallyport.ipsec.linux.HostMonitor;
import org.sallyport.ipsec.linux.NetlinkSocket;
import org.sallyport.ipsec.linux.XfrmEvents;

/**
 * Restores an owner's policies, SAs and sysctls. Listing the kernel's tables is slow when they are
 * large, so it does that only after the kernel has reported a deletion.
 */
final class XfrmMonitor implements AutoCloseable {
  private final Object lock;
  private final XfrmOwner owner;
  private final KernelSets sets;
  private final LoopbackPolicy loopback;
  private final XfrmEvents events;
  private final HostMonitor monitor;
  private boolean mayLackPolicies;
  private boolean mayLackStates;

  /**
   * @param lock the monitor that guards the sets and the loopback policy
   * @param own the socket through which the owner makes its changes
   */
  XfrmMonitor(
      Object lock, NetlinkSocket own, XfrmOwner owner, KernelSets sets, LoopbackPolicy loopback)
      throws IOException {
    this.lock = lock;
    this.owner = owner;
    this.sets = sets;
    this.loopback = loopback;
    events = new XfrmEvents(own);
    try {
      monitor =
          HostMonitor.start(
              "sallyport-xfrm-monitor", events.descriptor(), this::takeEvents, this::restore);
    } catch (IOException e) {
      events.close();
      throw e;
    }
  }

  private boolean takeEvents() {
    boolean gone = events.someMayHaveGone(selector -> XfrmSelector.ownerOf(selector).equals(owner));
    mayLackPolicies |= gone;
    return gone;
  }

  private void restore(Consumer<String> restored) throws IOException {
    synchronized (lock) {
      if (mayLackPolicies) {
        int policies = sets.restorePolicies();
        if (policies > 0) {
          restored.accept(policies + " IPsec policies");
        }
        mayLackPolicies = false;
        mayLackStates = true;
      } else if (mayLackStates) {
        // Only once the deleting has stopped: an SA can come back just once, and a program such as
        // "ip xfrm state deleteall" goes on until it finds none.
        int states = sets.restoreStates();
        if (states > 0) {
          restored.accept(states + " SAs, whose phones must register again");
        }
        mayLackStates = false;
      }
      if (loopback.isNeeded() && loopback.enforce()) {
        restored.accept("the sysctls disable_xfrm and disable_policy of lo");
      }
    }
  }

  Optional<String> fault() {
    return monitor.fault();
  }

  /** The caller must not hold the lock. */
  @Override
  public void close() throws IOException {
    monitor.close();
    events.close();
  }
}
