package org.sallyport.management.access;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.io.IOException;
import java.io.StringReader;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Properties;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.tls.Elytron;
import org.wildfly.security.auth.principal.NamePrincipal;
import org.wildfly.security.auth.server.RealmIdentity;
import org.wildfly.security.auth.server.RealmUnavailableException;
import org.wildfly.security.auth.server.SecurityRealm;
import org.wildfly.security.auth.server.event.RealmSuccessfulAuthenticationEvent;
import org.wildfly.security.authz.AuthorizationIdentity;

/**
 * Lifts WildFly's lockout of a management user who gets a new password, for the page and the
 * console alike. The guesses that caused it were at the old one.
 */
@Startup
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.SUPPORTS)
public class LockoutReset {
  private static final Logger LOG = System.getLogger(LockoutReset.class.getName());
  private static final Duration PERIOD = Duration.ofMillis(500);

  private final Scheduler scheduler = TimeSource.SYSTEM.newScheduler("management-users");
  private Properties hashes = new Properties();
  private FileTime changed = FileTime.fromMillis(0);

  @PostConstruct
  void start() {
    check(false);
    scheduler.every(PERIOD, this::catchUp);
  }

  @PreDestroy
  void stop() {
    scheduler.close();
  }

  /** Call it before an attempt to sign in, or a late reset would forgive guesses at the new one. */
  public void catchUp() {
    check(true);
  }

  /** The realm hides a locked user's password, so this reads its file. */
  private synchronized void check(boolean unlock) {
    Path file = Users.file();
    try {
      if (!Files.isReadable(file) || Files.getLastModifiedTime(file).equals(changed)) {
        return;
      }
      changed = Files.getLastModifiedTime(file);
      Properties now = new Properties();
      now.load(new StringReader(new String(Files.readAllBytes(file), StandardCharsets.UTF_8)));
      for (String name : now.stringPropertyNames()) {
        if (unlock && !now.getProperty(name).equals(hashes.getProperty(name))) {
          unlock(name);
        }
      }
      hashes = now;
    } catch (IOException | IllegalArgumentException e) {
      LOG.log(Level.WARNING, "Cannot read " + file + ", so a new password unlocks nobody.", e);
    }
  }

  /** Elytron has no call for this. It forgets a user's failures when it hears of a success. */
  private static void unlock(String name) throws RealmUnavailableException {
    if (Elytron.securityRealm("ManagementRealm").orElse(null) instanceof SecurityRealm realm) {
      RealmIdentity user = realm.getRealmIdentity(new NamePrincipal(name));
      try {
        realm.handleRealmEvent(
            new RealmSuccessfulAuthenticationEvent(user, AuthorizationIdentity.EMPTY, null, null));
      } finally {
        user.dispose();
      }
    }
  }
}
