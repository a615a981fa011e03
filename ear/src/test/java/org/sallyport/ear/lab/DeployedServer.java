package org.sallyport.ear.lab;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.jboss.as.controller.client.ModelControllerClient;
import org.jboss.as.controller.client.helpers.Operations;
import org.jboss.dmr.ModelNode;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.core.esp.Side;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.core.settings.Setting;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabServer;
import org.sallyport.sipapp.lab.ServerApi;

/** The EAR on the lab's WildFly, and the system properties that hold its settings. */
public final class DeployedServer implements LabServer {
  private static final ModelNode EAR = Operations.createAddress("deployment", "sallyport.ear");

  private static final ModelNode SUBSYSTEM = Operations.createAddress("subsystem", "sallyport");

  private static ModelControllerClient wildfly;
  private static Footprint before;
  private static int deployments;

  private final ArquillianExtension arquillian = new ArquillianExtension();
  private final ServerApi api = new HttpServerApi(ManagementApi.of(Lab.DATA));
  private final Set<String> changed = new HashSet<>();
  private Map<String, String> settings = Map.of();
  private boolean deployed;

  /** Arquillian has started WildFly. */
  static void connect(ModelControllerClient client) {
    wildfly = client;
    before = Footprint.now();
    ModelNode add = Operations.createAddOperation(EAR);
    ModelNode content = add.get("content").add();
    content.get("path").set(Lab.ROOT.resolve("ear/target/sallyport.ear").toString());
    content.get("archive").set(true);
    execute(add);
  }

  /** WildFly's management, as a SuperUser. It is the lab's to close. */
  public static ModelControllerClient wildfly() {
    return wildfly;
  }

  /** How often the EAR has been started. */
  public static int deployments() {
    return deployments;
  }

  public static Footprint beforeAnyDeployment() {
    return before;
  }

  @Override
  public boolean isDeployed() {
    return true;
  }

  @Override
  public void beforeClass(ExtensionContext context) throws Exception {
    arquillian.beforeAll(context);
  }

  @Override
  public void afterClass(ExtensionContext context) throws Exception {
    arquillian.afterAll(context);
  }

  @Override
  public ServerApi api() {
    return api;
  }

  @Override
  public void skip(Duration time) {}

  @Override
  public Ipsec openPhonesBackend() {
    try {
      return IpsecBackends.open(new IpsecOptions(BackendChoice.AUTO, Side.UE, null));
    } catch (IpsecException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void stop() {
    if (deployed) {
      deployed = false;
      execute(Operations.createOperation("undeploy", EAR));
    }
  }

  @Override
  public void start(Map<String, String> wanted) {
    settings.keySet().forEach(name -> execute(Operations.createRemoveOperation(property(name))));
    settings = Map.copyOf(wanted);
    settings.forEach(
        (name, value) -> {
          ModelNode add = Operations.createAddOperation(property(name));
          add.get("value").set(value);
          execute(add);
        });
    execute(Operations.createOperation("deploy", EAR));
    deployed = true;
    deployments++;
  }

  @Override
  public void change(String name, String value) {
    changed.add(name);
    execute(Operations.createWriteAttributeOperation(SUBSYSTEM, name, value));
  }

  @Override
  public void undoChanges() {
    changed.forEach(name -> execute(Operations.createUndefineAttributeOperation(SUBSYSTEM, name)));
    changed.clear();
  }

  /** Adds a resource such as {@code a=b/c=d}. A dot in an attribute's name nests it. */
  @SafeVarargs
  public static void addToWildFly(String path, Map<String, String>... attributes) {
    ModelNode add = Operations.createAddOperation(Operations.createAddress(path.split("[/=]")));
    for (Map<String, String> some : attributes) {
      some.forEach((name, value) -> add.get(name.split("\\.")).set(value));
    }
    execute(add);
  }

  private static ModelNode property(String setting) {
    return Operations.createAddress("system-property", Setting.PROPERTY_PREFIX + setting);
  }

  private static void execute(ModelNode operation) {
    try {
      ModelNode result = wildfly.execute(operation);
      if (!Operations.isSuccessfulOutcome(result)) {
        throw new IllegalStateException(
            "See " + Lab.LOG + ". " + Operations.getFailureDescription(result).asString());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
