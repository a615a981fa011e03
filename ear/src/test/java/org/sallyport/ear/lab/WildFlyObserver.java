package org.sallyport.ear.lab;

import org.jboss.arquillian.container.spi.event.container.AfterStart;
import org.jboss.arquillian.core.api.Instance;
import org.jboss.arquillian.core.api.annotation.Inject;
import org.jboss.arquillian.core.api.annotation.Observes;
import org.jboss.arquillian.core.spi.LoadableExtension;
import org.jboss.as.arquillian.container.ManagementClient;

/**
 * Hands the lab the WildFly that Arquillian has started. The lab keeps one deployment across test
 * classes, where Arquillian would make one for each.
 */
public final class WildFlyObserver implements LoadableExtension {
  @Override
  public void register(ExtensionBuilder builder) {
    builder.observer(Observer.class);
  }

  /** Called by Arquillian. */
  public static final class Observer {
    @Inject private Instance<ManagementClient> wildfly;

    public void started(@Observes AfterStart event) {
      DeployedServer.connect(wildfly.get().getControllerClient());
    }
  }
}
