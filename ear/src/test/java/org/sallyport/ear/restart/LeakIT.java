package org.sallyport.ear.restart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Transport;
import org.sallyport.ear.lab.DeployedServer;
import org.sallyport.ear.lab.Footprint;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.User;

/** Runs last, so that the deployments of all other classes, and all that they did, count too. */
@LabTest("mechanisms=ipsec,tls")
@Order(Integer.MAX_VALUE)
class LeakIT {
  private static final int REDEPLOYS = Integer.getInteger("redeploys", 10);

  /** The bounded pools of the JVM and of WildFly, which grow on demand. */
  private static final Pattern POOLS =
      Pattern.compile(
          "(GC Thread|G |C Compiler|Attach Listener|process reaper|management|ServerService|MSC service|External Manage|DeploymentScann|EJB default|Transaction|Reference Reape).*");

  /** Elytron starts these once: for its key stores, and for the nonces of the console's log-in. */
  private static final Footprint ELYTRON =
      new Footprint(List.of("ElytronExtensio", "pool--thread-"), List.of());

  private final Lab lab = Lab.get();

  @Test
  void tenRedeploysLeaveNoThreadSocketOrClassLoader() {
    useOnBothTransports();
    while (DeployedServer.deployments() <= REDEPLOYS) {
      lab.redeploy();
      useOnBothTransports();
    }
    assertThat(threads()).as("while it is deployed").contains("pcscf-io", "sa-sweeper");
    assertThat(descriptors()).as("while it is deployed").contains("socket", "/dev/net/tun");
    assertThat(classLoaders()).as("while it is deployed").isNotEmpty();

    lab.undeploy();

    try {
      await()
          .atMost(Duration.ofSeconds(90))
          .pollInterval(Duration.ofSeconds(1))
          .untilAsserted(this::assertNothingIsLeft);
    } catch (RuntimeException leak) {
      Footprint.jcmd("GC.heap_dump \"" + Lab.DIRECTORY.resolve("leak.hprof") + "\"");
      throw leak;
    }
  }

  private void assertNothingIsLeft() {
    assertThat(threads()).isEmpty();
    assertThat(descriptors()).isEmpty();
    // Java 17 keeps the type of the last record that was compared, and so the last loader.
    assertThat(classLoaders())
        .as("the class loaders of %d deployments", DeployedServer.deployments())
        .hasSizeLessThan(2);
  }

  private static void useOnBothTransports() {
    User callee = User.registered(config -> config.transport(Transport.TCP));
    callee.subscribe();
    User.registered().call(callee).callerHangsUp();
  }

  private List<String> threads() {
    return Footprint.now()
        .beyond(DeployedServer.beforeAnyDeployment())
        .beyond(ELYTRON)
        .threads()
        .stream()
        .filter(POOLS.asMatchPredicate().negate())
        .toList();
  }

  private List<String> descriptors() {
    return Footprint.now().beyond(DeployedServer.beforeAnyDeployment()).descriptors();
  }

  private static List<String> classLoaders() {
    Footprint.jcmd("GC.run");
    return Pattern.compile("\"deployment\\.sallyport\\.ear\"")
        .matcher(Footprint.jcmd("VM.classloaders fold=false"))
        .results()
        .map(MatchResult::group)
        .toList();
  }
}
