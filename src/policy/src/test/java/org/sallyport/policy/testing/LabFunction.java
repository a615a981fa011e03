package org.sallyport.policy.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.policy.LabPolicy;
import org.sallyport.policy.LabPolicy.Session;
import org.sallyport.policy.rx.LabPcrf;

/** A lab's PCRF or PCF, as a test steers either. */
public final class LabFunction implements AutoCloseable {
  public final LabPolicy policy = new LabPolicy();

  /** Each request that it has granted, oldest first. */
  public final List<Session> granted = new CopyOnWriteArrayList<>();

  /** How many requests it has refused. */
  public final AtomicInteger refused = new AtomicInteger();

  private final PolicyInterface via;
  private InetSocketAddress address;
  private LabPcrf pcrf;
  private LabPcf pcf;

  /**
   * @param address its port may be 0
   */
  public LabFunction(PolicyInterface via, InetSocketAddress address) {
    this.via = via;
    this.address = address;
    policy.observe(
        (step, session) -> {
          if (step.equals("granted")) {
            granted.add(session);
          } else if (step.equals("refused")) {
            refused.incrementAndGet();
          }
        });
    start();
  }

  public InetSocketAddress address() {
    return address;
  }

  /** After {@link #close}. It still has its sessions. */
  public void start() {
    try {
      if (via == PolicyInterface.RX) {
        pcrf = new LabPcrf(policy, address);
      } else {
        pcf = new LabPcf(policy, address);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    address = new InetSocketAddress(address.getAddress(), pcrf != null ? pcrf.port() : pcf.port());
  }

  /** It answers nothing until the result is completed. */
  public CompletableFuture<Boolean> pause() {
    CompletableFuture<Boolean> end = new CompletableFuture<>();
    if (pcrf != null) {
      pcrf.pauseUntil(end);
    } else {
      pcf.pauseUntil(end);
    }
    return end;
  }

  /** Sends ASR or /terminate, and says whether the P-CSCF knew the session. */
  public boolean abort(Session session) {
    return pcrf != null ? pcrf.abort(session).join().isSuccess() : pcf.terminate(session) == 204;
  }

  /** Sends RAR or /notify, and says whether the P-CSCF knew the session. */
  public boolean reportFailedAllocation(Session session, int component) {
    return pcrf != null
        ? pcrf.reportFailedAllocation(session, component).join().isSuccess()
        : pcf.reportFailedAllocation(session, component) == 204;
  }

  /** The phone's sessions for calls. */
  public List<Session> calls(InetAddress phone) {
    return policy.sessionsAt(phone).stream()
        .filter(session -> !session.has(MediaComponent.Type.CONTROL))
        .toList();
  }

  @Override
  public void close() {
    if (pcrf != null) {
      pcrf.close();
    } else {
      pcf.close();
    }
  }
}
