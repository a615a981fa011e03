package org.sallyport.subsystem;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jboss.as.server.AbstractDeploymentChainStep;
import org.jboss.as.server.DeploymentProcessorTarget;
import org.jboss.as.server.deployment.AttachmentKey;
import org.jboss.as.server.deployment.Attachments;
import org.jboss.as.server.deployment.DeploymentCompleteServiceProcessor;
import org.jboss.as.server.deployment.DeploymentPhaseContext;
import org.jboss.as.server.deployment.DeploymentUnit;
import org.jboss.as.server.deployment.DeploymentUnitProcessingException;
import org.jboss.as.server.deployment.Phase;
import org.jboss.as.server.deployment.SubDeploymentMarker;
import org.jboss.as.server.deployment.module.ModuleDependency;
import org.jboss.as.server.deployment.module.ResourceRoot;
import org.jboss.jandex.AnnotationInstance;
import org.jboss.jandex.AnnotationTarget;
import org.jboss.jandex.DotName;
import org.jboss.modules.Module;
import org.jboss.msc.Service;
import org.jboss.msc.service.ServiceBuilder;
import org.jboss.msc.service.ServiceName;
import org.jboss.msc.service.StartContext;
import org.jboss.msc.service.StartException;
import org.jboss.msc.service.StopContext;
import org.jboss.vfs.VirtualFile;
import org.jspecify.annotations.Nullable;
import org.sallyport.subsystem.link.SipArchive;
import org.sallyport.subsystem.link.SipArchives;

/** Finds JSR 289 applications among the deployments, gives them that API, and has them run. */
final class SipApplications extends AbstractDeploymentChainStep {
  private static final String API_MODULE = "org.sallyport.servlet-api";
  private static final int MAX_DESCRIPTOR = 1 << 20;

  /** After all of WildFly's own processors of a phase. */
  private static final int LAST = 0x7000;

  private static final AttachmentKey<Found> FOUND = AttachmentKey.create(Found.class);

  private record Found(List<String> annotated, Optional<ByteBuffer> sipXml) {}

  @Override
  protected void execute(DeploymentProcessorTarget deployers) {
    deployers.addDeploymentProcessor(
        SallyportExtension.NAME, Phase.DEPENDENCIES, LAST, SipApplications::find);
    deployers.addDeploymentProcessor(
        SallyportExtension.NAME, Phase.INSTALL, LAST, SipApplications::install);
  }

  private static void find(DeploymentPhaseContext context)
      throws DeploymentUnitProcessingException {
    DeploymentUnit unit = context.getDeploymentUnit();
    unit.removeAttachment(FOUND);
    if (UnscannedLibraries.isSallyport(topOf(unit))) {
      return;
    }
    if (unit.getName().endsWith(".sar")) {
      throw new DeploymentUnitProcessingException(
          "Name the archive of a SIP application .war, not .sar.");
    }
    ResourceRoot root = unit.getAttachment(Attachments.DEPLOYMENT_ROOT);
    List<String> annotated =
        Stream.concat(
                Stream.of(root),
                unit.getAttachmentList(Attachments.RESOURCE_ROOTS).stream()
                    .filter(one -> !SubDeploymentMarker.isSubDeployment(one)))
            .map(one -> one.getAttachment(Attachments.ANNOTATION_INDEX))
            .filter(Objects::nonNull)
            .flatMap(
                index ->
                    Stream.of("SipApplication", "SipServlet", "SipListener", "SipApplicationKey")
                        .flatMap(
                            name ->
                                index
                                    .getAnnotations(
                                        DotName.createSimple(
                                            "javax.servlet.sip.annotation." + name))
                                    .stream()))
            .map(SipApplications::classOf)
            .distinct()
            .toList();
    Optional<ByteBuffer> sipXml = read(root.getRoot().getChild("WEB-INF/sip.xml"));
    if (!annotated.isEmpty() || sipXml.isPresent()) {
      unit.putAttachment(FOUND, new Found(annotated, sipXml));
      unit.getAttachment(Attachments.MODULE_SPECIFICATION)
          .addSystemDependency(
              ModuleDependency.Builder.of(Module.getBootModuleLoader(), API_MODULE).build());
    }
  }

  private static String classOf(AnnotationInstance annotation) {
    AnnotationTarget target = annotation.target();
    return (target.kind() == AnnotationTarget.Kind.METHOD
            ? target.asMethod().declaringClass()
            : target.asClass())
        .name()
        .toString();
  }

  private static Optional<ByteBuffer> read(VirtualFile file)
      throws DeploymentUnitProcessingException {
    if (!file.isFile()) {
      return Optional.empty();
    }
    try (InputStream in = file.openStream()) {
      byte[] content = in.readNBytes(MAX_DESCRIPTOR);
      if (in.read() >= 0) {
        throw new DeploymentUnitProcessingException("sip.xml is larger than 1 MiB.");
      }
      return Optional.of(ByteBuffer.wrap(content));
    } catch (IOException e) {
      throw new DeploymentUnitProcessingException("sip.xml cannot be read.", e);
    }
  }

  /** It starts once the deployment's beans have. */
  private static void install(DeploymentPhaseContext context) {
    DeploymentUnit unit = context.getDeploymentUnit();
    Found found = unit.getAttachment(FOUND);
    if (found == null) {
      return;
    }
    ServiceBuilder<?> service = context.getRequirementServiceTarget().addService();
    service.provides(unit.getServiceName().append("sip-application"));
    service.requires(DeploymentCompleteServiceProcessor.serviceName(unit.getServiceName()));
    ServiceName beans = unit.getServiceName().append("beanmanager");
    Optional<Supplier<Object>> beanManager =
        Optional.ofNullable(context.getServiceRegistry().getService(beans))
            .map(any -> service.requires(beans));
    beanManager.ifPresent(
        any -> service.requires(topOf(unit).getServiceName().append("WeldEndInitService")));
    ClassLoader loader = unit.getAttachment(Attachments.MODULE).getClassLoader();
    service
        .setInstance(
            new Running(
                () ->
                    new SipArchive(
                        unit.getName(),
                        loader,
                        found.annotated,
                        found.sipXml,
                        beanManager.map(Supplier::get))))
        .install();
  }

  private static DeploymentUnit topOf(DeploymentUnit unit) {
    return unit.getParent() == null ? unit : unit.getParent();
  }

  private static final class Running implements Service {
    private final Supplier<SipArchive> archives;
    private @Nullable SipArchive archive;

    Running(Supplier<SipArchive> archives) {
      this.archives = archives;
    }

    @Override
    public void start(StartContext context) throws StartException {
      archive = archives.get();
      try {
        SipArchives.add(archive);
      } catch (RuntimeException | LinkageError e) {
        throw new StartException(e.getMessage(), e);
      }
    }

    @Override
    public void stop(StopContext context) {
      Optional.ofNullable(archive).ifPresent(SipArchives::remove);
    }
  }
}
