package org.sallyport.subsystem;

import org.jboss.as.controller.AttributeDefinition;
import org.jboss.as.controller.OperationContext;
import org.jboss.as.controller.OperationDefinition;
import org.jboss.as.controller.OperationFailedException;
import org.jboss.as.controller.SimpleAttributeDefinitionBuilder;
import org.jboss.as.controller.SimpleOperationDefinitionBuilder;
import org.jboss.as.controller.operations.validation.IntRangeValidator;
import org.jboss.as.controller.registry.ManagementResourceRegistration;
import org.jboss.as.controller.registry.OperationEntry;
import org.jboss.dmr.ModelNode;
import org.jboss.dmr.ModelType;
import org.sallyport.subsystem.link.DeploymentLink;
import org.sallyport.subsystem.link.OperationRefusedException;
import org.sallyport.subsystem.link.Query;
import org.sallyport.subsystem.link.RunningCore;

/** The operations that list phones and calls, and act on them. */
final class PhoneOperations {
  private static final AttributeDefinition WHO =
      SimpleAttributeDefinitionBuilder.create("who", ModelType.STRING).build();
  private static final AttributeDefinition ANYONE =
      SimpleAttributeDefinitionBuilder.create("who", ModelType.STRING, true).build();
  private static final AttributeDefinition OFFSET = number("offset", 0, 0, Integer.MAX_VALUE);
  private static final AttributeDefinition LIMIT = number("limit", 100, 1, 1000);

  /** What an operation asks of the core. */
  @FunctionalInterface
  private interface Request<T> {
    Object of(RunningCore core, T argument) throws OperationRefusedException;
  }

  private PhoneOperations() {}

  static void register(ManagementResourceRegistration resource) {
    listing(resource, "list-registrations", RunningCore::registrations);
    listing(resource, "list-sa-sets", RunningCore::saSets);
    listing(resource, "list-tls-sessions", RunningCore::tlsSessions);
    listing(resource, "list-calls", RunningCore::calls);
    register(
        resource,
        define("list-call-records", ModelType.LIST, LIMIT)
            .setReplyValueType(ModelType.OBJECT)
            .setReadOnly()
            .build(),
        (core, given) -> core.callRecords(number(given, LIMIT)));
    action(resource, "end-calls", RunningCore::endCalls);
    action(resource, "deregister", RunningCore::deregister);
    action(resource, "reauthenticate", RunningCore::reauthenticate);
    register(
        resource,
        define("explain", ModelType.OBJECT, WHO).setReadOnly().build(),
        (core, given) -> core.explain(who(given)));
  }

  private static void listing(
      ManagementResourceRegistration resource, String name, Request<Query> list) {
    register(
        resource,
        define(name, ModelType.OBJECT, ANYONE, OFFSET, LIMIT).setReadOnly().build(),
        (core, given) ->
            list.of(core, new Query(who(given), number(given, OFFSET), number(given, LIMIT))));
  }

  private static void action(
      ManagementResourceRegistration resource, String name, Request<String> act) {
    register(
        resource,
        define(name, ModelType.LIST, WHO).setReplyValueType(ModelType.STRING).build(),
        (core, given) -> act.of(core, who(given)));
  }

  private static void register(
      ManagementResourceRegistration resource,
      OperationDefinition definition,
      Request<ModelNode> request) {
    boolean acts = !definition.getFlags().contains(OperationEntry.Flag.READ_ONLY);
    resource.registerOperationHandler(
        definition,
        (context, operation) -> {
          ModelNode given = parameters(definition, operation);
          context.addStep(
              (later, same) -> {
                // This is where WildFly checks that the caller's role may read, or change, the
                // runtime.
                later.getServiceRegistry(acts);
                try {
                  later.getResult().set(ModelValues.of(request.of(core(), given)));
                } catch (OperationRefusedException e) {
                  throw new OperationFailedException(e.sentence(), e);
                }
              },
              OperationContext.Stage.RUNTIME);
        });
  }

  private static ModelNode parameters(OperationDefinition definition, ModelNode operation)
      throws OperationFailedException {
    ModelNode given = new ModelNode();
    for (AttributeDefinition parameter : definition.getParameters()) {
      parameter.validateAndSet(operation, given);
    }
    return given;
  }

  private static RunningCore core() throws OperationRefusedException {
    return DeploymentLink.running()
        .orElseThrow(
            () ->
                new OperationRefusedException(
                    "sallyport.ear is not running. Deploy it, or find in the server's log why it failed."));
  }

  private static String who(ModelNode given) {
    return given.get(WHO.getName()).asString("").strip();
  }

  private static int number(ModelNode given, AttributeDefinition parameter) {
    return given.get(parameter.getName()).asInt(parameter.getDefaultValue().asInt());
  }

  private static AttributeDefinition number(String name, int initial, int min, int max) {
    return SimpleAttributeDefinitionBuilder.create(name, ModelType.INT, true)
        .setDefaultValue(new ModelNode(initial))
        .setValidator(new IntRangeValidator(min, max, true, false))
        .build();
  }

  private static SimpleOperationDefinitionBuilder define(
      String name, ModelType reply, AttributeDefinition... parameters) {
    return SimpleOperationDefinitionBuilder.of(name, Descriptions.INSTANCE)
        .setRuntimeOnly()
        .setParameters(parameters)
        .setReplyType(reply);
  }
}
