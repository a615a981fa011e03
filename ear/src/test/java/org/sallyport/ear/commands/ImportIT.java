package org.sallyport.ear.commands;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.net.HttpURLConnection;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.api.Imported;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.ServerLog;
import org.sallyport.sipapp.lab.User;

/** Subscriber files as users hold them, and the export. */
@LabTest
class ImportIT {
  private final Lab lab = Lab.get();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\ufeffsep=;\r\nOrder 7\r\nIMSI;ICCID;PIN1;Ki;OPC;ADM1\r\n$I;8.99E+18;4711;$K;$C;29979245\r\n;;;;;",
        "name,opc,ki,imsi,msisdn,impi,impu\none,$C,$K,$I,+$M,$I@$D,sip:$I@$D",
        "Magic,8988211000000000011,001,01,$I,e1ff,$C,$K\nMagic,8988211000000000011,001,01,$I,e1ff,$K,$C",
        "# Name,Auth,IMSI,Key,OP_Type,OP\nue1,mil,$I,$K,opc,$C,8000,0000000012b8,7,dynamic",
        "{'imsi':'$I','msisdn':['$M'],'security':{'k':'$K','op':null,'opc':'$C','sqn':{'$numberLong':'97'}}}",
        "{'auc':[{'imsi':'$I','ki':'$K','opc':'$C','sqn':'64'}],'ims_subscriber':[{'imsi':'$I','msisdn':'$M'}]}"
      })
  void aPhoneFromEachFormatRegistersAndIsCalled(String template) {
    MadeUpSim sim = lab.unknownSubscriber();
    String file =
        template
            .replace('\'', '"')
            .replace("$I", sim.imsi().digits())
            .replace("$K", sim.k().hex())
            .replace("$C", sim.opc().hex())
            .replace("$M", sim.msisdn().digits())
            .replace("$D", Lab.DOMAIN);
    Imported report = lab.api().importSubscribers(file.getBytes(StandardCharsets.UTF_8));
    assertThat(report.added()).isEqualTo(1);
    Msisdn number = sim.msisdn();
    if (!template.contains("$M")) {
      number = new Msisdn("999" + sim.imsi().digits().substring(3));
      assertThat(report.toString()).contains("at " + number.telImpu());
    }
    User callee =
        User.of(
            new MadeUpSim(sim.imsi(), number, sim.k(), sim.opc()),
            lab.newAddress(),
            config -> config);
    User.registered().call(callee.register()).callerHangsUp();
  }

  @Test
  void aWorkbookIsReadAndADryRunSaysWhoseKeysItWouldReplace() {
    MadeUpSim sim = lab.newSubscriber();
    Path workbook =
        Lab.ROOT.resolve("src/hss/src/test/resources/org/sallyport/hss/file/vendor.xlsx");
    assertThat(lab.sallyport("subscribers", "import", "--dry-run", workbook.toString()).ok())
        .contains("a workbook", "PIN1");

    String swapped =
        "SUPI,Auth key,OPc,Phone number\nimsi-%s,%s,%s,0171 1234567"
            .formatted(sim.imsi(), sim.opc().hex(), sim.k().hex());
    assertThat(
            ManagementApi.of(Lab.DATA)
                .importSubscribers(swapped.getBytes(StandardCharsets.UTF_8), true)
                .toString())
        .contains(
            "would replace the SIM keys of 1 of the subscribers: " + sim.imsi(),
            "cannot be international");
  }

  @Test
  void aDryRunStoresNothing() throws IOException {
    MadeUpSim sim = lab.unknownSubscriber();
    Path file = Files.writeString(Lab.newFile(".csv"), MadeUpSim.file(List.of(sim)));
    String search = "subscribers?limit=1&search=" + sim.imsi();
    assertThat(lab.sallyport("subscribers", "import", "--dry-run", file.toString()).ok())
        .contains("1 added", "nothing was stored");
    assertThat(get(search).getHeaderField("X-Total-Count")).isEqualTo("0");
    lab.provision(sim);
    assertThat(get(search).getHeaderField("X-Total-Count")).isEqualTo("1");
    assertThat(get("subscribers?limit=0").getResponseCode()).isEqualTo(400);
  }

  @Test
  void keysLeaveOnlyWhenAskedForAndThatIsLogged() throws IOException {
    MadeUpSim sim = lab.newSubscriber();
    ServerLog log = lab.log();
    assertThat(lab.sallyport("subscribers", "export").ok())
        .contains("'" + sim.imsi())
        .doesNotContain(sim.k().hex());

    Path file = Lab.newFile(".csv");
    lab.sallyport("subscribers", "export", "--with-keys", file.toString()).ok();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(lab.sallyport("subscribers", "export", file.toString()).refusal())
        .contains("exists");
    assertThat(Lab.read(file)).contains(sim.k().hex());
    assertThat(log.text()).containsOnlyOnce("were exported to").doesNotContain(sim.k().hex());
    Imported again = lab.api().importSubscribers(Files.readAllBytes(file));
    assertThat(again.added() + again.updated()).isZero();
  }

  @Test
  void tooLargeABodyIsRefusedBeforeItIsSent() throws IOException {
    Properties access = access();
    URI url = URI.create(access.getProperty("url") + "subscribers");
    try (Socket socket = new Socket(url.getHost(), url.getPort())) {
      socket.setSoTimeout((int) Lab.PATIENCE.toMillis());
      String head =
          String.join(
              "\r\n",
              "POST " + url.getPath() + " HTTP/1.1",
              "Host: " + url.getAuthority(),
              "Authorization: Bearer " + access.getProperty("token"),
              "Content-Type: application/octet-stream",
              "Content-Length: " + (SubscriberFile.MAX_BYTES + 1),
              "\r\n");
      socket.getOutputStream().write(head.getBytes(StandardCharsets.US_ASCII));
      assertThat(new String(socket.getInputStream().readNBytes(12), StandardCharsets.US_ASCII))
          .isEqualTo("HTTP/1.1 413");
    }
  }

  private static HttpURLConnection get(String path) throws IOException {
    Properties access = access();
    HttpURLConnection http =
        (HttpURLConnection) URI.create(access.getProperty("url") + path).toURL().openConnection();
    http.setRequestProperty("Authorization", "Bearer " + access.getProperty("token"));
    return http;
  }

  private static Properties access() throws IOException {
    Properties access = new Properties();
    access.load(new StringReader(Lab.read(Lab.DATA.resolve("api-access"))));
    return access;
  }
}
