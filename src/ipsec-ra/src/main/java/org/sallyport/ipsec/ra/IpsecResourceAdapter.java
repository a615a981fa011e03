package org.sallyport.ipsec.ra;

import jakarta.resource.NotSupportedException;
import jakarta.resource.ResourceException;
import jakarta.resource.spi.ActivationSpec;
import jakarta.resource.spi.BootstrapContext;
import jakarta.resource.spi.ResourceAdapter;
import jakarta.resource.spi.ResourceAdapterInternalException;
import jakarta.resource.spi.endpoint.MessageEndpointFactory;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.Side;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.subsystem.link.DeploymentLink;

/** Opens the P-CSCF's back end on deployment, and closes it on undeployment. */
public final class IpsecResourceAdapter implements ResourceAdapter {
  private static final Logger LOG = System.getLogger(IpsecResourceAdapter.class.getName());

  private volatile @Nullable Ipsec ipsec;

  @Override
  public void start(BootstrapContext context) throws ResourceAdapterInternalException {
    try {
      Settings settings = Settings.from(DeploymentLink.stored(), System.getProperties());
      Path state = settings.get(SettingKeys.DATA).resolve("ipsec");
      Ipsec opened =
          settings.runs(NodeRole.PCSCF)
              ? openApart(
                  new IpsecOptions(settings.get(SettingKeys.IPSEC_BACKEND), Side.PCSCF, state))
              : new NoIpsec();
      ipsec = opened;
      LOG.log(
          Level.INFO,
          () -> "IPsec back end: " + opened.backend().name() + ". " + opened.backend().why());
    } catch (IllegalArgumentException e) {
      throw new ResourceAdapterInternalException(e.getMessage(), e);
    }
  }

  /**
   * JNA leaves objects in the thread that first calls it, and the JDK's process reaper inherits its
   * context class loader. On a thread of the server's, either would pin this deployment.
   */
  private static Ipsec openApart(IpsecOptions options) throws ResourceAdapterInternalException {
    FutureTask<Ipsec> opening = new FutureTask<>(() -> IpsecBackends.open(options));
    Thread thread = new Thread(opening, "ipsec-start");
    thread.setContextClassLoader(ClassLoader.getPlatformClassLoader());
    thread.start();
    try {
      return opening.get();
    } catch (ExecutionException e) {
      IpsecBackends.unload();
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw new ResourceAdapterInternalException(cause.getMessage(), cause);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ResourceAdapterInternalException("The start was interrupted.", e);
    }
  }

  @Override
  public void stop() {
    Ipsec open = ipsec;
    ipsec = null;
    if (open != null) {
      open.close();
    }
    IpsecBackends.unload();
  }

  Ipsec ipsec() {
    Ipsec open = ipsec;
    if (open == null) {
      throw new IllegalStateException("The IPsec resource adapter is not running.");
    }
    return open;
  }

  @Override
  public void endpointActivation(MessageEndpointFactory factory, ActivationSpec spec)
      throws ResourceException {
    throw new NotSupportedException("The IPsec resource adapter delivers no messages.");
  }

  @Override
  public void endpointDeactivation(MessageEndpointFactory factory, ActivationSpec spec) {}

  @Override
  public XAResource[] getXAResources(ActivationSpec[] specs) {
    return new XAResource[0];
  }

  // JCA 5.3.1 wants both methods declared. Each adapter owns a back end, so equals only itself.
  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }
}
