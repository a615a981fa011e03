package org.sallyport.subsystem;

import java.util.Map;
import java.util.Set;
import org.jboss.as.controller.AbstractAddStepHandler;
import org.jboss.as.controller.OperationContext;
import org.jboss.as.controller.OperationFailedException;
import org.jboss.as.controller.PathElement;
import org.jboss.as.controller.ReloadRequiredRemoveStepHandler;
import org.jboss.as.controller.SimpleResourceDefinition;
import org.jboss.as.controller.operations.common.GenericSubsystemDescribeHandler;
import org.jboss.as.controller.registry.ManagementResourceRegistration;
import org.jboss.as.controller.registry.Resource;
import org.jboss.dmr.ModelNode;
import org.sallyport.core.settings.Setting;
import org.sallyport.subsystem.link.DeploymentLink;

/** {@code /subsystem=sallyport}. */
final class SubsystemResource extends SimpleResourceDefinition {
  static final PathElement PATH = PathElement.pathElement("subsystem", SallyportExtension.NAME);

  private final boolean withRuntime;

  SubsystemResource(boolean withRuntime) {
    super(
        new SimpleResourceDefinition.Parameters(PATH, Descriptions.INSTANCE)
            .setAddHandler(new Add())
            .setRemoveHandler(new Remove()));
    this.withRuntime = withRuntime;
  }

  @Override
  public void registerAttributes(ManagementResourceRegistration resource) {
    for (Setting<?> setting : SettingAttributes.stored()) {
      resource.registerReadWriteAttribute(
          SettingAttributes.of(setting), null, new WriteSettingHandler());
    }
    if (withRuntime) {
      RuntimeAttributes.register(resource);
    }
  }

  @Override
  public void registerOperations(ManagementResourceRegistration resource) {
    super.registerOperations(resource);
    resource.registerOperationHandler(
        GenericSubsystemDescribeHandler.DEFINITION, GenericSubsystemDescribeHandler.INSTANCE);
    if (withRuntime) {
      PhoneOperations.register(resource);
    }
  }

  private static final class Remove extends ReloadRequiredRemoveStepHandler {
    @Override
    protected void performRemove(OperationContext context, ModelNode operation, ModelNode model)
        throws OperationFailedException {
      ActionLog.changes(context, SettingAttributes.texts(model), Map.of());
      super.performRemove(context, operation, model);
    }
  }

  private static final class Add extends AbstractAddStepHandler {
    @Override
    protected Resource createResource(OperationContext context) {
      // At boot the EAR validates the settings, so that the console is there to correct them.
      if (!context.isBooting()) {
        context.addStep(new CheckSettingsHandler(Set.of()), OperationContext.Stage.MODEL);
      }
      return super.createResource(context);
    }

    @Override
    protected void populateModel(OperationContext context, ModelNode operation, Resource resource)
        throws OperationFailedException {
      super.populateModel(context, operation, resource);
      if (!context.isBooting()) {
        ActionLog.changes(context, Map.of(), SettingAttributes.texts(resource.getModel()));
      }
    }

    @Override
    protected void performRuntime(
        OperationContext context, ModelNode operation, Resource resource) {
      if (context.isBooting()) {
        context.addStep(new UnscannedLibraries(), OperationContext.Stage.RUNTIME);
        context.addStep(new SipApplications(), OperationContext.Stage.RUNTIME);
      }
      Map<String, String> before = DeploymentLink.stored();
      DeploymentLink.store(SettingAttributes.texts(resource.getModel()));
      boolean waits =
          DeploymentLink.running().filter(core -> !core.awaitingReload().isEmpty()).isPresent();
      context.addStep(
          (later, unused) -> {
            if (waits) {
              later.reloadRequired();
            }
            later.completeStep(
                (OperationContext.RollbackHandler)
                    (undone, same) -> {
                      DeploymentLink.store(before);
                      if (waits) {
                        undone.revertReloadRequired();
                      }
                    });
          },
          OperationContext.Stage.RUNTIME);
    }
  }
}
