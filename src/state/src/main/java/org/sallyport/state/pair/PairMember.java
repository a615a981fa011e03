package org.sallyport.state.pair;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.cluster.PairControl;
import org.sallyport.core.cluster.PairStatus;
import org.sallyport.core.settings.PairKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.text.Words;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.ipsec.linux.SharedAddresses;
import org.sallyport.state.store.Unavailable;
import org.sallyport.state.store.WriteFence;
import org.sallyport.subsystem.link.Connections;

/** This node's part in a P-CSCF pair: it stands by, takes over, serves and steps down. */
public final class PairMember implements PairControl, AutoCloseable {
  private static final Logger LOG = System.getLogger(PairMember.class.getName());
  private static final Duration TICK = Duration.ofMillis(200);
  private static final Duration FOLLOW_PAUSE = Duration.ofMillis(500);

  /** Following a large table takes at most a fifth of the time. */
  private static final int REST_FACTOR = 4;

  /** A node that has not known of its lease for this long gives it up. */
  private static final Duration PAUSE_LIMIT = Duration.ofSeconds(30);

  /** Each attempt uses up a range of every set's sequence numbers. */
  private static final Duration AFTER_FAILURE = Duration.ofSeconds(30);

  private static final Duration DRAIN_AT_STOP = Duration.ofSeconds(3);
  private static final Duration SUCCESSOR_LIMIT = Duration.ofSeconds(30);

  private final Settings settings;
  private final TimeSource time;
  private final PairDuties duties;
  private final Partner partner;
  private final LeaseKeeper keeper;
  private final AddressKeeper addresses;
  private final Scheduler leaseThread;
  private final Scheduler addressThread;
  private final Scheduler worker;
  private final Lock handover = new ReentrantLock();
  private volatile PairState state = PairState.CATCHING_UP;
  private volatile @Nullable Lease serving;
  private volatile long followedAt;
  private volatile long nextFollow;
  private volatile boolean isClosing;
  private boolean isPrepared;

  /** The other node, through the cluster. No method waits for it. */
  public interface Partner {
    void tell(String note);

    /** Its latest. Empty if there is none. */
    String note();

    /** Leaves it out of this node's view of the cluster for so long. */
    void suspect(Duration time);
  }

  private enum PairState {
    CATCHING_UP,
    STANDING_BY,
    TAKING_OVER,
    SERVING,
    STEPPING_DOWN
  }

  /** Fails, with a sentence, if this machine has no link for a shared address. */
  public PairMember(
      Settings settings, TimeSource time, WriteFence fence, Partner partner, PairDuties duties)
      throws IOException {
    this.settings = settings;
    this.time = time;
    this.duties = duties;
    this.partner = partner;
    addresses =
        new AddressKeeper(
            new SharedAddresses(settings.sharedAddresses()),
            settings.get(PairKeys.PAIR_TIMEOUT),
            time);
    StaleWindows staleWindows = new StaleWindows(settings.get(SettingKeys.DATA));
    keeper =
        new LeaseKeeper(
            new LeaseTable(Connections::open, settings.pcscfName(), settings.nodeName()),
            fence,
            staleWindows,
            new Candidate(),
            settings,
            time);
    DatabaseOutage outage = new DatabaseOutage(keeper, staleWindows, partner, time);
    nextFollow = time.nanoTime();
    leaseThread = time.newScheduler("pair-lease");
    addressThread = time.newScheduler("pair-addresses");
    worker = time.newScheduler("pair-worker");
    leaseThread.every(TICK, keeper::tick);
    addressThread.every(TICK, outage::tick);
    addressThread.every(TICK, addresses::tick);
    worker.every(TICK.dividedBy(4), this::work);
  }

  /** Whether it serves, or could at any moment. */
  public boolean isReady() {
    return addresses.fault().isEmpty() && (state == PairState.STANDING_BY || status().servesHere());
  }

  @Override
  public PairStatus status() {
    Lease lease = serving;
    boolean isPaused = state == PairState.SERVING && (lease == null || !lease.isGood());
    Optional<LeaseTable.Row> row = keeper.seen();
    Optional<LeaseTable.Standby> standby = row.flatMap(LeaseTable.Row::standby);
    return new PairStatus(
        settings.pcscfName(),
        isPaused ? "paused" : Words.of(state),
        state == PairState.SERVING && !isPaused
            ? settings.nodeName()
            : row.filter(it -> it.state() == LeaseTable.State.SERVING && !keeper.isHolderSilent())
                .map(LeaseTable.Row::holder)
                .orElse(null),
        standby.map(LeaseTable.Standby::node).orElse(null),
        standby.map(LeaseTable.Standby::lagMillis).orElse(null),
        Math.max(0, keeper.lastEpoch()),
        duties.openWindows());
  }

  @Override
  public PairStatus handOver(Duration wait, boolean force) throws InterruptedException {
    if (!handover.tryLock()) {
      throw new IllegalStateException("A handover is under way.");
    }
    try {
      Lease lease = serving;
      PairStatus before = status();
      if (lease == null || !before.servesHere()) {
        throw new IllegalStateException(
            "This node does not serve."
                + (before.serving() == null
                    ? ""
                    : " Run the command on " + before.serving() + "."));
      }
      if (before.standby() == null) {
        throw new IllegalStateException(
            "No standby is ready. Start the other node, and wait until its status is ready.");
      }
      int pending = duties.drain(wait);
      if (pending > 0 && !force) {
        throw new IllegalStateException(
            pending
                + " requests, such as ringing calls, were still pending after "
                + wait.toSeconds()
                + " s, so this node serves on. Try again, wait longer, or force it and lose them.");
      }
      worker.execute(() -> stepDown(lease));
      return awaitSuccessor(lease);
    } finally {
      handover.unlock();
    }
  }

  private PairStatus awaitSuccessor(Lease given) throws InterruptedException {
    long deadline = time.nanoTime() + SUCCESSOR_LIMIT.toNanos();
    while (deadline - time.nanoTime() > 0) {
      PairStatus now = status();
      if (now.epoch() > given.epoch() && now.serving() != null) {
        if (now.servesHere()) {
          break;
        }
        return now;
      }
      TimeUnit.MILLISECONDS.sleep(50);
    }
    throw new IllegalStateException("The standby has not taken over. Its log has the cause.");
  }

  private void work() {
    Lease lease = serving;
    if (lease == null) {
      follow();
    } else if (lease.hasEnded() || lease.age().compareTo(PAUSE_LIMIT) > 0) {
      stepDown(lease);
    } else if (addresses.fault().isPresent() && status().standby() != null) {
      stepDown(lease);
    }
  }

  private void follow() {
    long began = time.nanoTime();
    if (isClosing || began - nextFollow < 0) {
      return;
    }
    try {
      if (!isPrepared) {
        duties.standBy();
        isPrepared = true;
      }
      LeaseTable.Row row = keeper.seen().orElse(null);
      if (row != null && keeper.held().isEmpty()) {
        duties.follow(row.epoch() + 1);
        followedAt = began;
        state = PairState.STANDING_BY;
      }
      long took = time.nanoTime() - began;
      nextFollow =
          began
              + took
              + Math.max(
                  FOLLOW_PAUSE.toNanos(), Math.min(REST_FACTOR * took, 5 * FOLLOW_PAUSE.toNanos()));
    } catch (Unavailable away) {
      nextFollow = time.nanoTime() + FOLLOW_PAUSE.toNanos();
    } catch (IOException | RuntimeException e) {
      state = PairState.CATCHING_UP;
      nextFollow = time.nanoTime() + AFTER_FAILURE.toNanos();
      LOG.log(Level.ERROR, "This node cannot stand by: " + e.getMessage(), e);
    }
  }

  private void takeOver(Lease lease) {
    long began = time.nanoTime();
    serving = lease;
    state = PairState.TAKING_OVER;
    try {
      duties.takeOver(lease);
      addresses.take(lease);
      duties.listen();
      lease.markServing();
      addresses.tick();
      duties.serving();
      state = PairState.SERVING;
      LOG.log(
          Level.INFO,
          "This node serves for the pair, in epoch "
              + lease.epoch()
              + ". Taking over took "
              + TimeUnit.NANOSECONDS.toMillis(time.nanoTime() - began)
              + " ms.");
    } catch (IOException | RuntimeException e) {
      LOG.log(Level.ERROR, "This node cannot take over: " + e.getMessage(), e);
      stepDown(lease);
      nextFollow =
          time.nanoTime() + (e instanceof Unavailable ? FOLLOW_PAUSE : AFTER_FAILURE).toNanos();
    }
  }

  /** The addresses go first, so that a closed port refuses nothing that the successor will take. */
  private void stepDown(Lease lease) {
    if (!lease.equals(serving)) {
      return;
    }
    state = PairState.STEPPING_DOWN;
    try {
      addresses.release();
      duties.stop();
    } finally {
      keeper.release(lease);
      isPrepared = false;
      serving = null;
      state = PairState.CATCHING_UP;
    }
    LOG.log(Level.INFO, "This node has stopped serving for the pair.");
  }

  /** A node that serves hands over first. */
  @Override
  public void close() {
    isClosing = true;
    try {
      if (status().servesHere() && status().standby() != null) {
        duties.drain(DRAIN_AT_STOP);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    worker.close();
    Lease lease = serving;
    if (lease != null) {
      stepDown(lease);
    } else if (isPrepared) {
      duties.stop();
    }
    leaseThread.close();
    keeper.held().ifPresent(keeper::release);
    keeper.close();
    addressThread.close();
    addresses.close();
  }

  private final class Candidate implements LeaseKeeper.Member {
    @Override
    public Optional<Duration> lag() {
      return state == PairState.STANDING_BY && !isClosing && addresses.fault().isEmpty()
          ? Optional.of(Duration.ofNanos(time.nanoTime() - followedAt))
          : Optional.empty();
    }

    @Override
    public void checkpoint(Connection connection) throws SQLException {
      duties.checkpoint(connection);
    }

    @Override
    public void acquired(Lease lease, boolean isPartnerSilent) {
      worker.execute(
          () -> {
            if (isPartnerSilent) {
              // JGroups notices a moment later, and the first requests would be lost at its S-CSCF.
              partner.suspect(settings.get(PairKeys.PAIR_TIMEOUT));
            }
            takeOver(lease);
          });
    }
  }
}
