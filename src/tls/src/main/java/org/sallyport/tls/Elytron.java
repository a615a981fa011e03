package org.sallyport.tls;

import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.X509KeyManager;
import org.jboss.msc.service.ServiceActivator;
import org.jboss.msc.service.ServiceActivatorContext;
import org.jboss.msc.service.ServiceController;
import org.jboss.msc.service.ServiceName;
import org.jboss.msc.service.ServiceRegistry;
import org.jspecify.annotations.Nullable;

/**
 * Finds Elytron's key managers and security domains, by the services of their capability. A key
 * store alone would not do: only its key manager knows the key's password. WildFly hands its
 * registry to each {@link ServiceActivator} of a deployment, so none of its private modules is
 * needed.
 */
public final class Elytron {
  private static final ServiceName CAPABILITY =
      ServiceName.parse("org.wildfly.security.key-manager");
  private static final ServiceName DOMAINS =
      ServiceName.parse("org.wildfly.security.security-domain");
  private static final ServiceName REALMS =
      ServiceName.parse("org.wildfly.security.security-realm");
  private static final long START_SECONDS = 10;
  private static final AtomicReference<@Nullable ServiceRegistry> REGISTRY =
      new AtomicReference<>();

  /** WildFly finds it by META-INF/services. */
  public static final class Activator implements ServiceActivator {
    @Override
    public void activate(ServiceActivatorContext context) {
      REGISTRY.set(context.getServiceRegistry());
    }
  }

  private Elytron() {}

  /** Empty unless a security domain of that name is running. */
  public static Optional<Object> securityDomain(String name) {
    return running(DOMAINS.append(name));
  }

  /** Empty unless a security realm of that name is running. */
  public static Optional<Object> securityRealm(String name) {
    return running(REALMS.append(name));
  }

  private static Optional<Object> running(ServiceName name) {
    return Optional.ofNullable(REGISTRY.get())
        .map(registry -> registry.getService(name))
        .filter(service -> service.getState() == ServiceController.State.UP)
        .map(service -> service.getValue());
  }

  public static X509KeyManager keyManager(String name) throws CertificateProblem {
    ServiceRegistry registry = REGISTRY.get();
    if (registry == null) {
      throw new CertificateProblem("The setting tls-key-store works only inside WildFly.");
    }
    ServiceController<?> service = registry.getService(CAPABILITY.append(name));
    if (service == null) {
      throw new CertificateProblem(
          "Elytron has no key-manager called "
              + name
              + ". The setting tls-key-store needs a key-store, and a key-manager of that name on it; see docs/certificates.md.");
    }
    try {
      if (service.awaitValue(START_SECONDS, TimeUnit.SECONDS) instanceof X509KeyManager manager) {
        return manager;
      }
      throw new CertificateProblem("Elytron's key-manager " + name + " holds no X.509 keys.");
    } catch (IllegalStateException | TimeoutException e) {
      throw new CertificateProblem(
          "Elytron's key-manager "
              + name
              + " did not start. Check its key store's path and password; the server's log has the cause.");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CertificateProblem(
          "The server stopped before Elytron's key-manager " + name + " started.");
    }
  }
}
