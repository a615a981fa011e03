package org.sallyport.phone.access;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Optional;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.secagree.Mode;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.io.EventLoop;

/** Keeps the NAT's binding while the phone has a tunnel (RFC 3948 4). On the loop only. */
final class NatKeepAlive {
  private static final Logger LOG = System.getLogger(NatKeepAlive.class.getName());

  private final EventLoop.Timer timer;
  private final Ipsec ipsec;
  private final UeSaTable table;
  private final Duration interval;
  private boolean running;

  NatKeepAlive(EventLoop loop, Ipsec ipsec, UeSaTable table, Duration interval) {
    this.timer = loop.timer();
    this.ipsec = ipsec;
    this.table = table;
    this.interval = interval;
  }

  /** The table has gained or lost a set. */
  void review() {
    boolean needed = newestTunnel().isPresent();
    if (!needed) {
      timer.cancel();
    } else if (!running) {
      timer.set(interval, this::send);
    }
    running = needed;
  }

  private void send() {
    timer.set(interval, this::send);
    try {
      ipsec.keepAlive(newestTunnel().orElseThrow());
    } catch (IpsecException e) {
      LOG.log(Level.WARNING, e.getMessage());
    }
  }

  /** All of a phone's sets share one binding. */
  private Optional<SaSet> newestTunnel() {
    return table.rows().stream()
        .map(SaRow::set)
        .filter(set -> set.mode() == Mode.UDP_TUNNEL)
        .reduce((older, newer) -> newer);
  }
}
