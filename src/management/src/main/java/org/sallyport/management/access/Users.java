package org.sallyport.management.access;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.sallyport.tls.Elytron;
import org.wildfly.security.auth.server.RealmIdentity;
import org.wildfly.security.auth.server.RealmUnavailableException;
import org.wildfly.security.auth.server.SecurityDomain;
import org.wildfly.security.auth.server.SecurityIdentity;
import org.wildfly.security.credential.PasswordCredential;
import org.wildfly.security.evidence.PasswordGuessEvidence;

/**
 * WildFly's management users. Elytron checks their passwords, and locks a user out after wrong
 * ones.
 */
@ApplicationScoped
class Users {
  @EJB private LockoutReset lockouts;

  /** What the realm holds of a user. */
  record Account(Optional<PasswordCredential> password, List<String> groups) {}

  Optional<Caller> authenticate(String name, String password) {
    if (name.isEmpty()) {
      return Optional.empty();
    }
    lockouts.catchUp();
    try {
      SecurityIdentity user =
          domain().authenticate(name, new PasswordGuessEvidence(password.toCharArray()));
      return Optional.of(new Caller(name, Role.of(user.getRoles()), Caller.AuthMethod.PASSWORD));
    } catch (SecurityException wrong) {
      return Optional.empty();
    } catch (RealmUnavailableException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Looking is not an attempt to sign in, so it leaves the count of wrong passwords alone. */
  Optional<Account> account(String name) {
    try {
      RealmIdentity user = domain().getIdentity(name);
      try {
        return user.exists()
            ? Optional.of(
                new Account(
                    Optional.ofNullable(user.getCredential(PasswordCredential.class)),
                    List.copyOf(user.getAuthorizationIdentity().getAttributes().get("groups"))))
            : Optional.empty();
      } finally {
        user.dispose();
      }
    } catch (RealmUnavailableException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A realm cannot be listed, so this reads its file. Without one, the users are elsewhere. */
  boolean exist() throws IOException {
    Path file = file();
    return !Files.isReadable(file)
        || Files.readAllLines(file, StandardCharsets.ISO_8859_1).stream()
            .anyMatch(line -> line.matches("\\s*[^#!\\s].*"));
  }

  static Path file() {
    return Path.of(System.getProperty("jboss.server.config.dir"), "mgmt-users.properties");
  }

  /** Naming it in jboss-web.xml would put this WAR's EJBs under it too. */
  private static SecurityDomain domain() {
    return Elytron.securityDomain("ManagementDomain")
        .map(SecurityDomain.class::cast)
        .orElseThrow(() -> new IllegalStateException("Elytron runs no ManagementDomain."));
  }
}
