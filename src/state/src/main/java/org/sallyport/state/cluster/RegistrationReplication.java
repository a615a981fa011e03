package org.sallyport.state.cluster;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import org.infinispan.notifications.Listener;
import org.infinispan.notifications.cachelistener.annotation.CacheEntryCreated;
import org.infinispan.notifications.cachelistener.annotation.CacheEntryModified;
import org.infinispan.notifications.cachelistener.event.CacheEntryCreatedEvent;
import org.infinispan.notifications.cachelistener.event.CacheEntryModifiedEvent;
import org.sallyport.core.concurrent.Threads;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.registrar.SharedRegistrations;
import org.sallyport.core.registrar.SharedStore;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;

/**
 * Keeps an S-CSCF's registrations in step with the others'. A user's new revision is put in a
 * replicated cache, and the put returns once every S-CSCF has read that user from the database.
 */
public final class RegistrationReplication implements AutoCloseable {
  private static final Logger LOG = System.getLogger(RegistrationReplication.class.getName());

  /** Between comparisons with the database, while a node that is missing may be writing it. */
  private static final Duration UNSETTLED = Duration.ofSeconds(3);

  private static final Duration SETTLED = Duration.ofMinutes(1);
  private static final int READERS = 4;

  private final Settings settings;
  private final Membership membership;
  private final SharedRegistrations registrations;
  private final ClusterCache<Long> revisions;
  private final Scheduler scheduler = TimeSource.SYSTEM.newScheduler("cluster-catch-up");
  private final ExecutorService readers =
      Executors.newFixedThreadPool(READERS, work -> new Thread(work, "cluster-reader"));
  private final Announcements announcements = new Announcements();
  private final AtomicBoolean behind = new AtomicBoolean();
  private volatile Instant viewChanged = Instant.now();
  private volatile boolean inStep;
  private boolean listening;
  private Instant compared = Instant.now();

  /**
   * Returns with every stored registration in force. Later changes follow once {@link #isInStep}.
   */
  public RegistrationReplication(Settings settings, Membership membership, SharedStore store) {
    this.settings = settings;
    this.membership = membership;
    registrations = new SharedRegistrations(store, this::announce, this::isOurs);
    revisions = new ClusterCache<>("revisions");

    // A node may have died between its commit and its put.
    membership.onChange(
        view -> {
          viewChanged = Instant.now();
          behind.set(true);
        });
    scheduler.every(Duration.ofMillis(250), this::compareIfDue);
  }

  public Registrations registrations() {
    return registrations;
  }

  public boolean isInStep() {
    return inStep;
  }

  @Override
  public void close() {
    scheduler.close();
    if (revisions.isRunning()) {
      revisions.get().removeListener(announcements);
    }
    Threads.stop(readers);
    revisions.close();
  }

  private CompletionStage<Void> announced(String key, long revision) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            registrations.announced(ContactKey.parse(key), revision);
          } catch (RuntimeException unread) {
            behind.set(true);
          }
        },
        readers);
  }

  /** The change is stored, so it stands even if a node cannot be told. */
  private void announce(ContactKey key, long revision) {
    try {
      revisions.get().put(key.text(), revision);
    } catch (RuntimeException e) {
      LOG.log(
          Level.WARNING,
          "Another S-CSCF could not be told of "
              + key.impi()
              + ", and will read it from the database.",
          e);
    }
  }

  private boolean isOurs(Impi impi) {
    return membership.view().ranked(NodeRole.SCSCF, impi.value()).stream()
        .limit(1)
        .anyMatch(settings.get(SettingKeys.CORE_ADDRESS)::equals);
  }

  /** Not during the deployment: WildFly lets no other thread reach the store until that is over. */
  private void listen() {
    if (!listening) {
      registrations.catchUp();
      revisions.get().addListener(announcements);
      listening = true;
    }
  }

  private void compareIfDue() {
    Instant now = Instant.now();
    boolean settled =
        membership.view().nodes().size() == settings.get(SettingKeys.CLUSTER).size()
            && viewChanged.plus(SETTLED).isBefore(now);
    if (behind.getAndSet(false) || compared.plus(settled ? SETTLED : UNSETTLED).isBefore(now)) {
      try {
        listen();
        registrations.catchUp();
        inStep = true;
      } catch (RuntimeException e) {
        viewChanged = now;
        LOG.log(Level.DEBUG, "The registrations could not be read; it is tried again.", e);
      }
      compared = Instant.now();
    }
  }

  /** Infinispan calls it for each put, on every node. It must be public for that. */
  @Listener(observation = Listener.Observation.POST)
  public final class Announcements {
    @CacheEntryCreated
    public CompletionStage<Void> created(CacheEntryCreatedEvent<String, Long> event) {
      return announced(event.getKey(), event.getValue());
    }

    @CacheEntryModified
    public CompletionStage<Void> modified(CacheEntryModifiedEvent<String, Long> event) {
      return announced(event.getKey(), event.getNewValue());
    }
  }
}
