package org.sallyport.ear.servlets;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jboss.as.controller.client.helpers.Operations;
import org.jboss.dmr.ModelNode;
import org.jboss.shrinkwrap.api.ShrinkWrap;
import org.jboss.shrinkwrap.api.asset.StringAsset;
import org.jboss.shrinkwrap.api.exporter.ZipExporter;
import org.jboss.shrinkwrap.api.spec.WebArchive;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.ear.lab.DeployedServer;
import org.sallyport.ear.servlets.trial.TrialServlet;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.User;

/** Operators' own JSR 289 applications, deployed beside the EAR. */
@LabTest
class SipApplicationsIT {
  private static final Path EXAMPLE = Lab.ROOT.resolve("examples/forward-on-busy");
  private static final ModelNode TRIAL = Operations.createAddress("deployment", "trial.war");
  private static final String SIP_XML =
      """
      <sip-app xmlns="http://www.jcp.org/xml/ns/sipservlet">
        <app-name>trial</app-name>
        <servlet>
          <servlet-name>main</servlet-name>
          <servlet-class>%1$s</servlet-class>
          <init-param><param-name>version</param-name><param-value>%2$s</param-value></init-param>
        </servlet>
        <listener><listener-class>%1$s</listener-class></listener>
      </sip-app>
      """;

  private final Lab lab = Lab.get();
  private final User caller = User.registered();
  private final User callee = User.registered();

  @AfterEach
  void remove() throws IOException {
    DeployedServer.wildfly().execute(Operations.createRemoveOperation(TRIAL));
  }

  @Test
  void theExampleForwardsABusyCallWhileItsFileIsInTheDirectory() throws IOException {
    User secretary = User.registered();
    Path deployed = Lab.DATA.resolve("applications/forward-on-busy.war");
    Files.copy(EXAMPLE.resolve("target/forward-on-busy.war"), deployed);
    try {
      Lab.eventually(
          () -> assertThat(lab.api().status().applications()).contains("forward-on-busy"));
      setCriteria(
          Files.readString(EXAMPLE.resolve("criteria.xml"))
              .replace("+15550003", secretary.sim().msisdn().toString()));

      OutgoingCall call = caller.phone().call(callee.tel());
      callee.phone().awaitCall().reject(486);
      secretary.phone().awaitCall().answer();

      call.awaitAnswer();
      assertThat(call.hangUp().status()).isEqualTo(200);
      caller.call(callee).calleeHangsUp();
    } finally {
      Files.delete(deployed);
    }
    Lab.eventually(
        () -> assertThat(lab.api().status().applications()).doesNotContain("forward-on-busy"));
    long before = lab.refusals("unnamed-server");
    caller.call(callee).callerHangsUp();
    assertThat(lab.refusals("unnamed-server")).isEqualTo(before + 1);
  }

  @Test
  void aServletHasBeansTimersAndAFactoryAndCanBeReplaced() throws IOException {
    serve("MESSAGE", "reply");
    for (String version : List.of("first", "second")) {
      remove();
      assertThat(deploy(SIP_XML.formatted(TrialServlet.class.getName(), version))).isEmpty();

      assertThat(caller.phone().message(callee.tel(), "?").status()).isEqualTo(200);

      assertThat(caller.phone().awaitMessage().body()).isEqualTo(version + " ejb 1 alone");
    }
  }

  @Test
  void aServletStaysInACallAsAProxyOrBackToBack() throws IOException {
    deployTrial();
    serve("INVITE", "proxy");
    caller.call(callee).callerHangsUp();
    assertThat(callee.received(it -> it.isRequest("BYE")).message().header("Subject"))
        .contains("proxied");
    caller.call(callee).calleeHangsUp();

    serve("INVITE", "b2bua");
    caller.call(callee).callerHangsUp();
    caller.call(callee).calleeHangsUp();
    assertThat(callee.phone().history())
        .anyMatch(trace -> trace.message().header("Subject").equals(Optional.of("b2bua")));
  }

  @Test
  void oneThatThrowsOrHangsIsPassedOverAndCanBeRemoved() throws IOException {
    deployTrial();
    for (String fault : List.of("throw", "hang")) {
      serve("INVITE", fault);
      long before = lab.refusals("server-failed");

      caller.call(callee).callerHangsUp();

      assertThat(lab.refusals("server-failed")).isGreaterThan(before);
      callee.reach(User.registered());
    }
    remove();
    assertThat(lab.api().status().applications()).containsExactly("sms-centre");
  }

  @Test
  void aFaultyArchiveIsRefusedWithItsCause() throws IOException {
    assertThat(deploy("<sip-app>\n<app-name>")).contains("sip.xml, line 2");
    assertThat(deploy(SIP_XML.formatted("no.such.Servlet", "")))
        .contains("no.such.Servlet cannot be loaded");
    assertThat(
            deploy(
                SIP_XML
                    .formatted(TrialServlet.class.getName(), "")
                    .replace(">trial<", ">sms-centre<")))
        .contains("clashes");
  }

  private void serve(String method, String wish) throws IOException {
    setCriteria(
        Files.readString(EXAMPLE.resolve("criteria.xml"))
            .replace("INVITE", method)
            .replaceFirst("sip:forward[^<]*", "sip:trial@servlet.invalid;do=" + wish));
  }

  private void setCriteria(String xml) {
    lab.api().setCriteria(Optional.of(callee.impi()), xml.getBytes(StandardCharsets.UTF_8));
  }

  private static void deployTrial() throws IOException {
    assertThat(deploy(SIP_XML.formatted(TrialServlet.class.getName(), ""))).isEmpty();
  }

  /** As the console does. It gives the failure's description. */
  private static String deploy(String sipXml) throws IOException {
    WebArchive war =
        ShrinkWrap.create(WebArchive.class)
            .addPackage(TrialServlet.class.getPackage())
            .addAsWebInfResource(new StringAsset(sipXml), "sip.xml");
    ModelNode add = Operations.createAddOperation(TRIAL);
    add.get("enabled").set(true);
    add.get("content")
        .add()
        .get("bytes")
        .set(war.as(ZipExporter.class).exportAsInputStream().readAllBytes());
    ModelNode result = DeployedServer.wildfly().execute(add);
    return Operations.isSuccessfulOutcome(result)
        ? ""
        : Operations.getFailureDescription(result).asString();
  }
}
