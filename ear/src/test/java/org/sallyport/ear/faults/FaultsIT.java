package org.sallyport.ear.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.PostgresUrl;
import org.sallyport.ear.lab.Machine;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.ear.lab.OwnServerErrors;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.phone.Registering;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.InternalErrors;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;
import org.sallyport.state.testing.Postgres;

/**
 * One server lives through each fault: first on PostgreSQL, then, moved by a backup, on H2. Its
 * data directory is a tmpfs. The tests are one story, since a boot is dear.
 */
@OwnServer
@Order(4)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FaultsIT {
  private static final String MECHANISMS = "mechanisms=ipsec,aka-unprotected";
  private static final int SUBSCRIBERS = 300;
  private static final int FLOOD = 20;

  private final List<MadeUpSim> sims =
      IntStream.rangeClosed(1, SUBSCRIBERS).mapToObj(MadeUpSim::numbered).toList();
  private final List<User> registered = new ArrayList<>();
  private int used;
  private Machine server;
  private Machine databaseHost;
  private Disk disk;
  private Postgres postgres;
  private PostgresUrl database;
  private Phones phones;
  private User ann;
  private User bob;

  @BeforeAll
  void start() {
    server = new Machine();
    databaseHost = new Machine();
    disk = new Disk(server.data());
    postgres = Postgres.on(Addresses.text(databaseHost.core()), databaseHost.network());
    database = postgres.newDatabase();
    phones = new Phones(Lab.get().ipsec());
    server.start(
        Stream.concat(Stream.of(MECHANISMS), postgres.settings(database).stream())
            .toArray(String[]::new));
    server.awaitReady();
    server.api().importSubscribers(MadeUpSim.file(sims).getBytes(StandardCharsets.UTF_8));
  }

  @AfterAll
  void stop() {
    phones.close();
    server.close();
    postgres.close();
    disk.close();
  }

  /** User-space ESP cannot grow its state file, which the first SA set makes it do. */
  @Test
  @Order(1)
  void theBackEndRefuses() {
    User plain = register(fresh(AccessMechanism.AKA_UNPROTECTED));
    ann = fresh(AccessMechanism.IPSEC);
    disk.fill();
    assertPutOff(ann.phone().register(), "backend-refused");
    assertThat(postgres.sql(database, "SELECT impi FROM sa_phone")).isEmpty();
    plain.reach(plain);

    disk.free();
    register(ann);
    bob = register(fresh(AccessMechanism.IPSEC));
    assertServed();
  }

  @Test
  @Order(2)
  void aWriteThatFailsAtEitherCscfGetsNo200() {
    for (String table : List.of("registration", "sa_phone")) {
      int logged = server.log().length();
      postgres.sql(database, "ALTER TABLE " + table + " ADD CONSTRAINT no CHECK (false) NOT VALID");
      User user = fresh(AccessMechanism.IPSEC);
      assertPutOff(user.phone().register(), "store-failed");
      postgres.sql(database, "ALTER TABLE " + table + " DROP CONSTRAINT no");
      register(user);
      assertThat(server.log().substring(logged)).doesNotContain(" ERROR ");
    }
    assertThat(OwnServerErrors.take(new InternalErrors("store-failed")))
        .as("the search for internal errors reaches this server's log")
        .anyMatch(line -> line.startsWith(server.data().toString()));
  }

  @Test
  @Order(3)
  void theDatabaseIsStopped() {
    Registering challenged = fresh(AccessMechanism.IPSEC).phone().beginRegistration();
    postgres.stop();
    assertPutOff(challenged.complete(), "hss-failed");
    assertOutage();
    assertThat(withDatabase(database, "doctor").out())
        .containsPattern("FAIL +Database .* cannot be reached");
    postgres.start();
    assertRecovery();
  }

  @Test
  @Order(4)
  void theDatabaseFallsSilent() {
    databaseHost
        .runThere(
            "nft",
            "table inet mute { chain in { type filter hook input priority 0; policy drop; }; }")
        .ok();
    assertPutOff(fresh(AccessMechanism.IPSEC).phone().register(), "hss-");
    assertOutage();
    databaseHost.runThere("nft", "delete table inet mute").ok();
    assertRecovery();
  }

  @Test
  @Order(5)
  void aNodeWithoutTheKeyOrThePasswordIsTold() throws IOException {
    String other = "--data=" + Lab.newFile(".data");
    assertThat(withDatabase(database, "run", other).refusal()).contains("Copy vault.key");
    Path wrong = Files.writeString(Lab.newFile(".password"), "wrong-one");
    assertThat(
            databaseHost
                .runThere(
                    Lab.LAUNCHER,
                    "run",
                    other,
                    "--set=database=" + database,
                    "--set=database-password=@" + wrong)
                .refusal())
        .contains("refuses the user or the password")
        .doesNotContain("wrong-one");
  }

  /** The directory holds the logs, WildFly's configuration and its system properties. */
  @Test
  @Order(6)
  void thePasswordIsNowhere() {
    String command = "/proc/" + server.server().pid() + "/cmdline";
    Child.Result found =
        Child.run(
            "grep", "-rlFf", postgres.passwordFile().toString(), server.data().toString(), command);
    assertThat(found.out()).isEmpty();
    assertThat(found.status()).isEqualTo(1);
  }

  @Test
  @Order(7)
  void anOldBackupResumesOnlySasThatStillLiveAndRepeatsNoSqn() throws IOException {
    User changed = register(fresh(AccessMechanism.IPSEC));
    Path backup = backUp();
    assertThat(Files.getPosixFilePermissions(backup))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    changed.phone().deregister().orThrow();
    changed.phone().register().orThrow();
    registered.remove(changed);
    assertServed();
    assertThat(
            withDatabase(
                    database,
                    "restore",
                    "--data=" + Lab.newFile(".data"),
                    "--replace",
                    backup.toString())
                .refusal())
        .contains("Stop every node");

    server.stop().ok();
    Child.run(
            Lab.LAUNCHER,
            "restore",
            "--data=" + server.data(),
            "--set=database=",
            backup.toString())
        .ok();
    server.start(MECHANISMS).awaitReady();

    // A phone would drop ESP whose sequence numbers had gone back to those of the backup.
    assertServed();
    Lab.eventually(() -> assertThat(server.api().sas(changed.impi()).sets()).isEmpty());
    Usim card = changed.sim().usim();
    Sqn spent =
        new Sqn(
            Long.parseLong(
                postgres.sql(
                    database,
                    "SELECT sqn FROM subscriber WHERE imsi = '" + changed.sim().imsi() + "'")));
    phones
        .create(
            new PhoneConfig(changed.sim().imsi(), card, Lab.get().newAddress(), server.pcscf())
                .automatic(false)
                .patience(Lab.PATIENCE))
        .register()
        .orThrow();
    assertThat(card.highestSqn().seq()).isGreaterThan(spent.seq());
  }

  @Test
  @Order(8)
  void theDiskIsFull() {
    disk.fill();
    // H2 goes on for as long as its file has room inside.
    while (true) {
      User user = fresh(AccessMechanism.IPSEC);
      Outcome outcome = user.phone().register();
      if (!outcome.succeeded()) {
        assertPutOff(outcome, "-failed");
        break;
      }
      registered.add(user);
    }
    assertOutage();
    disk.free();
    assertRecovery();
  }

  @Test
  @Order(9)
  void everyPhoneThatGot200IsInABackupOfH2ThatMovesToPostgres() {
    PostgresUrl target = postgres.newDatabase();
    String data = "--data=" + Lab.newFile(".data");
    assertThat(withDatabase(target, "restore", data, backUp().toString()).ok())
        .contains("Subscribers: " + SUBSCRIBERS);
    assertThat(
            postgres
                .sql(
                    target,
                    "SELECT impi FROM sa_phone JOIN registration USING (impi) WHERE sealed_keys IS NOT NULL AND contact IS NOT NULL")
                .lines())
        .containsAll(registered.stream().skip(1).map(User::impi).toList());
    assertThat(databaseHost.runThere(Lab.LAUNCHER, "run", data).refusal())
        .contains("Name it again");
  }

  private void assertOutage() {
    Lab.eventually(() -> assertThat(server.api().status().notServing()).isEqualTo("database"));
    assertThat(server.api().status().ready()).isFalse();
    int logged = server.log().length();
    for (int i = 0; i < FLOOD; i++) {
      // The HSS answers at once. Had it waited, the reason would be hss-unreachable.
      assertPutOff(fresh(AccessMechanism.IPSEC).phone().register(), "hss-failed");
    }
    assertPutOff(ann.phone().register(), "hss-failed");
    assertServed();
    assertThat(server.api().sas(ann.sim().imsi().digits()).sets()).isNotEmpty();
    assertThatThrownBy(server.api()::subscribers).hasMessageStartingWith("The database ");
    assertThat(
            server
                .log()
                .substring(logged)
                .lines()
                .filter(line -> line.matches(".{23} (WARN|ERROR) .*")))
        .as("the log of %d refusals", FLOOD)
        .hasSizeLessThan(FLOOD / 4);
  }

  private void assertRecovery() {
    Lab.eventually(() -> assertThat(server.api().status().ready()).isTrue());
    ann.phone().register().orThrow();
    register(fresh(AccessMechanism.IPSEC)).reach(bob);
    assertServed();
    assertThat(server.log().lines().filter(line -> line.contains("store.Availability]")).toList())
        .last()
        .asString()
        .contains("The database is back.");
  }

  private void assertServed() {
    ann.reach(bob);
    bob.call(ann).callerHangsUp();
  }

  private static void assertPutOff(Outcome outcome, String reason) {
    assertThat(outcome.status()).as(outcome.explanation()).isEqualTo(503);
    assertThat(outcome.explanation()).contains(reason);
    assertThat(outcome.response().orElseThrow().lines("Retry-After")).hasSize(1);
  }

  private User fresh(AccessMechanism access) {
    MadeUpSim sim = sims.get(used++);
    PhoneConfig config = sim.phone(Lab.get().newAddress(), server.pcscf());
    return new User(
        sim, phones.create(config.access(access).automatic(false).patience(Lab.PATIENCE)));
  }

  private User register(User user) {
    registered.add(user.register());
    return user;
  }

  private Path backUp() {
    Path file = Lab.newFile(".backup");
    Child.run(Lab.LAUNCHER, "backup", "--data=" + server.data(), file.toString()).ok();
    return file;
  }

  /** Runs a command on the database's host, where no port of a server is taken. */
  private Child.Result withDatabase(PostgresUrl url, String... arguments) {
    List<String> command = new ArrayList<>(List.of(Lab.LAUNCHER));
    command.addAll(List.of(arguments));
    postgres.settings(url).forEach(setting -> command.add("--set=" + setting));
    return databaseHost.startThere(command).finish();
  }
}
