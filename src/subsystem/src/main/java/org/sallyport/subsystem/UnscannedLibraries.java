package org.sallyport.subsystem;

import org.jboss.as.server.AbstractDeploymentChainStep;
import org.jboss.as.server.DeploymentProcessorTarget;
import org.jboss.as.server.deployment.Attachments;
import org.jboss.as.server.deployment.DeploymentPhaseContext;
import org.jboss.as.server.deployment.DeploymentUnit;
import org.jboss.as.server.deployment.Phase;

/**
 * Keeps WildFly from searching the EAR's third-party libraries for annotations. They declare no
 * component, and reading their classes takes seconds at each deployment.
 */
final class UnscannedLibraries extends AbstractDeploymentChainStep {
  @Override
  protected void execute(DeploymentProcessorTarget deployers) {
    deployers.addDeploymentProcessor(
        SallyportExtension.NAME,
        Phase.STRUCTURE,
        Phase.STRUCTURE_ANNOTATION_INDEX - 1,
        UnscannedLibraries::mark);
  }

  /** The server may have other deployments, and the EAR any name. */
  static boolean isSallyport(DeploymentUnit unit) {
    return unit.getAttachmentList(Attachments.RESOURCE_ROOTS).stream()
        .anyMatch(jar -> jar.getRootName().equals("sallyport-core.jar"));
  }

  private static void mark(DeploymentPhaseContext context) {
    if (isSallyport(context.getDeploymentUnit())) {
      context.getDeploymentUnit().getAttachmentList(Attachments.RESOURCE_ROOTS).stream()
          .filter(jar -> !jar.getRootName().startsWith("sallyport-"))
          .forEach(jar -> jar.putAttachment(Attachments.INDEX_RESOURCE_ROOT, false));
    }
  }
}
