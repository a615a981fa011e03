package org.sallyport.subsystem;

import java.util.Map;
import org.jboss.as.controller.Extension;
import org.jboss.as.controller.ExtensionContext;
import org.jboss.as.controller.ModelVersion;
import org.jboss.as.controller.SubsystemRegistration;
import org.jboss.as.controller.parsing.ExtensionParsingContext;
import org.sallyport.core.settings.Settings;
import org.sallyport.subsystem.link.DeploymentLink;

/** WildFly finds it by META-INF/services. */
public final class SallyportExtension implements Extension {
  static final String NAME = "sallyport";

  @Override
  public void initialize(ExtensionContext context) {
    // A reload keeps the classes, and may find the subsystem removed.
    DeploymentLink.store(Map.of());
    SubsystemRegistration subsystem = context.registerSubsystem(NAME, ModelVersion.create(1));
    subsystem.registerSubsystemModel(
        new SubsystemResource(context.isRuntimeOnlyRegistrationValid()));
    subsystem.registerXMLElementWriter(new SubsystemXml());
  }

  @Override
  public void initializeParsers(ExtensionParsingContext context) {
    context.setSubsystemXmlMapping(NAME, Settings.XML_NAMESPACE, new SubsystemXml());
  }
}
