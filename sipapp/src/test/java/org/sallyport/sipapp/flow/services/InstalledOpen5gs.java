package org.sallyport.sipapp.flow.services;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/** open5gs-hssd and its MongoDB, in the lab's network namespace. */
final class InstalledOpen5gs implements Open5gs {
  private static final String DIAMETER =
      """
      Identity = "hss.localdomain"; Realm = "localdomain"; ListenOn = "10.44.0.2";
      SecPort = 0; No_SCTP; NoRelay; TcTimer = 1;
      TLS_Cred = "%2$s", "%2$s"; TLS_CA = "%2$s";
      LoadExtension = "dict_rfc5777.fdx"; LoadExtension = "dict_mip6i.fdx";
      LoadExtension = "dict_nasreq.fdx"; LoadExtension = "dict_nas_mipv6.fdx";
      LoadExtension = "dict_dcca.fdx"; LoadExtension = "dict_dcca_3gpp.fdx";
      ConnectPeer = "cscf.%1$s" { ConnectTo = "127.0.0.1"; No_TLS; No_SCTP; };
      ConnectPeer = "test.%1$s" { ConnectTo = "127.0.0.1"; No_TLS; No_SCTP; };
      """;
  private static final String YAML =
      """
      db_uri: mongodb://127.0.0.1/open5gs
      global: {max: {ue: 64}}
      hss: {freeDiameter: "%s"}
      """;
  private static final String ADD =
      """
      insert_one({'imsi': '%s', 'msisdn': [%s],
        'security': {'k': '%s', 'opc': '%s', 'amf': '8000', 'sqn': bson.Int64(32)}})""";

  private final Path configuration = Lab.newFile(".yaml");
  private final Child database;
  private Child hss;

  InstalledOpen5gs() throws IOException {
    // freeDiameter wants a certificate even if no peer uses TLS.
    String pem = Lab.newFile(".pem").toString();
    Child.run(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "rsa:2048",
            "-nodes",
            "-subj",
            "/CN=hss.localdomain",
            "-keyout",
            pem,
            "-out",
            pem)
        .ok();
    Path diameter = Files.writeString(Lab.newFile(".conf"), DIAMETER.formatted(Lab.DOMAIN, pem));
    Files.writeString(configuration, YAML.formatted(diameter));
    Path data = Files.createDirectory(Lab.newFile(".db"));
    database =
        Child.start(
            List.of("mongod", "--dbpath=" + data, "--bind_ip=127.0.0.1", "--nounixsocket"), "");
    try {
      database.awaitOutput("Waiting for connections");
      hss = start();
    } catch (AssertionError | RuntimeException e) {
      database.close();
      throw e;
    }
  }

  static boolean isInstalled() {
    return Child.run(
                "sh",
                "-c",
                "command -v open5gs-hssd && command -v mongod && /usr/bin/python3 -c 'import pymongo'")
            .status()
        == 0;
  }

  @Override
  public void add(MadeUpSim sim, boolean withMsisdn) {
    subscribers(
        ADD.formatted(
            sim.imsi().digits(),
            withMsisdn ? "'" + sim.msisdn().digits() + "'" : "",
            sim.k().hex(),
            sim.opc().hex()));
  }

  @Override
  public void remove(MadeUpSim sim) {
    subscribers("delete_one({'imsi': '" + sim.imsi().digits() + "'})");
  }

  @Override
  public void restart() {
    hss.close();
    Lab.eventually(() -> assertThat(Lab.get().api().status().ready()).isFalse());
    hss = start();
  }

  @Override
  public void close() {
    hss.close();
    database.close();
  }

  private Child start() {
    Child started = Child.start(List.of("open5gs-hssd", "-c", configuration.toString()), "");
    started.awaitOutput("HSS initialize...done");
    return started;
  }

  private static void subscribers(String call) {
    Child.start(
            List.of("/usr/bin/python3"),
            "import bson, pymongo\npymongo.MongoClient('127.0.0.1').open5gs.subscribers." + call)
        .finish()
        .ok();
  }
}
