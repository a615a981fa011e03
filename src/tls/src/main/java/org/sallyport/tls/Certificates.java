package org.sallyport.tls;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Reason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/** The certificate in force. It follows its source, and outlasts a bad replacement. */
public final class Certificates implements Supplier<Identity>, AutoCloseable {
  private static final Logger LOG = System.getLogger(Certificates.class.getName());
  private static final long POLL_SECONDS = 2;

  private enum CertificateReason implements Reason {
    TLS_CERTIFICATE_UNUSABLE;

    @Override
    public int status() {
      return 0;
    }
  }

  private final CertificateUse use;
  private final Supplier<Settings> settings;
  private final KeyManagers keyManagers;
  private final InstantSource clock;
  private final Journal journal;
  private final ScheduledExecutorService watcher;
  private final ScheduledFuture<?> watching;
  private volatile Identity current;
  private volatile Optional<String> problem = Optional.empty();

  /** The P-CSCF's. */
  public Certificates(
      Supplier<Settings> settings, KeyManagers keyManagers, InstantSource clock, Journal journal)
      throws CertificateProblem {
    this(CertificateUse.PCSCF, settings, keyManagers, clock, journal);
  }

  /**
   * @throws CertificateProblem if there is no usable certificate to begin with
   */
  public Certificates(
      CertificateUse use,
      Supplier<Settings> settings,
      KeyManagers keyManagers,
      InstantSource clock,
      Journal journal)
      throws CertificateProblem {
    this.use = use;
    this.settings = settings;
    this.keyManagers = keyManagers;
    this.clock = clock;
    this.journal = journal;
    Settings first = settings.get();
    current = new Identity(material(first));
    use.check(current, first, clock.instant());
    watcher =
        Executors.newSingleThreadScheduledExecutor(
            work -> {
              Thread thread = new Thread(work, "certificates");
              thread.setDaemon(true);
              return thread;
            });
    watching =
        watcher.scheduleWithFixedDelay(this::poll, POLL_SECONDS, POLL_SECONDS, TimeUnit.SECONDS);
  }

  /** The P-CSCF's name, which its certificate must hold. */
  public static String name(Settings settings) {
    return settings.get(SettingKeys.TLS_NAME).orElse("pcscf." + settings.get(SettingKeys.DOMAIN));
  }

  /** Where the lab CA's certificate is, or will be. Empty if the operator has a certificate. */
  public static Optional<Path> labCa(Settings settings) {
    return settings.get(SettingKeys.TLS_CERTIFICATE).isEmpty()
            && settings.get(SettingKeys.TLS_KEY_STORE).isEmpty()
        ? Optional.of(new LabCa(settings, CertificateUse.PCSCF).certificateFile())
        : Optional.empty();
  }

  /**
   * Checks the operator's PEM files without a server, and writes nothing.
   *
   * @return empty if the certificate comes from Elytron or the lab CA
   */
  public static Optional<Identity> check(CertificateUse use, Settings settings, Instant now)
      throws CertificateProblem {
    Optional<KeyMaterial> files = use.files(settings);
    if (files.isEmpty()) {
      return Optional.empty();
    }
    Identity identity = new Identity(files.get());
    use.check(identity, settings, now);
    return Optional.of(identity);
  }

  /** The same for the P-CSCF's. */
  public static Optional<Identity> check(Settings settings, Instant now) throws CertificateProblem {
    return check(CertificateUse.PCSCF, settings, now);
  }

  @Override
  public Identity get() {
    return current;
  }

  /** What was wrong at the last look at the source. */
  public Optional<String> problem() {
    return problem;
  }

  /**
   * Reads the source now.
   *
   * @throws CertificateProblem if it is unusable; the certificate in force then stays
   */
  public synchronized Identity reload() throws CertificateProblem {
    Settings now = settings.get();
    try {
      KeyMaterial material = material(now);
      boolean changed = !current.isMadeOf(material);
      Identity next = changed ? new Identity(material) : current;
      use.check(next, now, clock.instant());
      current = next;
      problem = Optional.empty();
      if (changed) {
        LOG.log(Level.INFO, () -> "New TLS connections get the certificate " + next);
      }
      return next;
    } catch (CertificateProblem e) {
      if (!problem.equals(Optional.of(e.text()))) {
        problem = Optional.of(e.text());
        journal.refused(
            use.subject(now),
            new Refusal(
                CertificateReason.TLS_CERTIFICATE_UNUSABLE,
                e.text() + " The certificate in force stays."));
      }
      throw e;
    }
  }

  private void poll() {
    try {
      reload();
    } catch (CertificateProblem told) {
      LOG.log(Level.TRACE, told.text());
    } catch (RuntimeException e) {
      LOG.log(Level.ERROR, "The certificate could not be looked at", e);
    }
  }

  private KeyMaterial material(Settings now) throws CertificateProblem {
    Optional<KeyMaterial> files = use.files(now);
    Optional<String> store = use.keyStore(now);
    if (files.isPresent()) {
      return files.get();
    }
    return store.isPresent()
        ? KeyMaterial.of(keyManagers.named(store.get()), store.get())
        : new LabCa(now, use).material(clock.instant());
  }

  @Override
  public void close() {
    watching.cancel(false);
    watcher.shutdown();
    try {
      watcher.awaitTermination(POLL_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
