package org.sallyport.subsystem;

import java.util.Map;
import java.util.Set;
import org.jboss.as.controller.AbstractWriteAttributeHandler;
import org.jboss.as.controller.OperationContext;
import org.jboss.as.controller.PathAddress;
import org.jboss.as.controller.registry.Resource;
import org.jboss.dmr.ModelNode;
import org.sallyport.subsystem.link.DeploymentLink;

/** Stores a setting, and asks for a reload if the running core could not take it. */
final class WriteSettingHandler extends AbstractWriteAttributeHandler<Map<String, String>> {
  @Override
  protected void finishModelStage(
      OperationContext context,
      ModelNode operation,
      String name,
      ModelNode value,
      ModelNode old,
      Resource resource) {
    context.addStep(new CheckSettingsHandler(Set.of(name)), OperationContext.Stage.MODEL);
    ModelNode before = resource.getModel().clone();
    before.get(name).set(old);
    ActionLog.changes(
        context, SettingAttributes.texts(before), SettingAttributes.texts(resource.getModel()));
  }

  @Override
  protected boolean applyUpdateToRuntime(
      OperationContext context,
      ModelNode operation,
      String name,
      ModelNode value,
      ModelNode old,
      HandbackHolder<Map<String, String>> before) {
    before.setHandback(DeploymentLink.stored());
    DeploymentLink.store(
        SettingAttributes.texts(context.readResource(PathAddress.EMPTY_ADDRESS).getModel()));
    return DeploymentLink.running()
        .map(core -> core.awaitingReload().containsKey(name))
        .orElse(true);
  }

  @Override
  protected void revertUpdateToRuntime(
      OperationContext context,
      ModelNode operation,
      String name,
      ModelNode restored,
      ModelNode reverted,
      Map<String, String> before) {
    DeploymentLink.store(before);
  }
}
