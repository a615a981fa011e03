package org.sallyport.ear.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import java.io.IOException;
import java.io.StringReader;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.api.SaListing;
import org.sallyport.api.Subscriber;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.phone.Phone;
import org.sallyport.phone.access.SaState;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;

/** The commands that inspect a running server and act on it. */
@LabTest
class ManagementIT {
  private final Lab lab = Lab.get();

  @ParameterizedTest
  @ValueSource(strings = {"", "Bearer ", "Bearer 0000"})
  void theApiAdmitsNobodyWithoutTheToken(String authorization) throws IOException {
    Properties access = new Properties();
    access.load(new StringReader(Lab.read(Lab.DATA.resolve("api-access"))));
    HttpURLConnection http =
        (HttpURLConnection)
            URI.create(access.getProperty("url") + "subscribers").toURL().openConnection();
    if (!authorization.isEmpty()) {
      http.setRequestProperty("Authorization", authorization);
    }
    assertThat(http.getResponseCode()).isEqualTo(401);
  }

  @Test
  void aSubscriberIsAddedListedAndRemoved() {
    MadeUpSim sim = lab.unknownSubscriber();
    String imsi = sim.imsi().digits();
    String keys = sim.k().hex() + "\r\n" + sim.opc().hex() + "\r\n";
    assertThat(lab.sallyportReading(keys, "subscribers", "add", imsi, sim.msisdn().toString()).ok())
        .contains("1 added");
    assertThat(lab.sallyport("subscribers", "list").ok())
        .contains(imsi, sim.msisdn().toString())
        .doesNotContainIgnoringCase(sim.k().hex());

    assertThat(lab.sallyport("subscribers", "remove", sim.msisdn().toString()).ok()).contains(imsi);
    assertThat(lab.api().subscribers()).extracting(Subscriber::imsi).doesNotContain(imsi);
    assertThat(lab.sallyport("subscribers", "remove", imsi).refusal())
        .contains("no subscriber", imsi);
  }

  @Test
  void aKeyOnTheCommandLineIsRefusedAndNotRepeated() {
    MadeUpSim sim = lab.unknownSubscriber();
    assertThat(
            lab.sallyport(
                    "subscribers", "add", sim.imsi().digits(), sim.msisdn().digits(), sim.k().hex())
                .refusal())
        .contains("--help")
        .doesNotContain(sim.k().hex());
  }

  @Test
  void aFileWithABadRowChangesNothing() throws IOException {
    MadeUpSim good = lab.unknownSubscriber();
    Path file = Files.writeString(Lab.newFile(".csv"), MadeUpSim.file(List.of(good)) + "1,2,3,4\n");
    assertThat(lab.sallyport("subscribers", "import", file.toString()).refusal())
        .contains("Line 3");
    assertThat(lab.api().subscribers())
        .extracting(Subscriber::imsi)
        .doesNotContain(good.imsi().digits());
  }

  @Test
  void sasShowsTheSetThatThePhoneHasUntilItIsDeregistered() {
    MadeUpSim sim = lab.newSubscriber();
    Phone phone = lab.registeredPhone(lab.config(sim, lab.newAddress()).automatic(false));
    SaSet phones = phone.sa(SaState.CURRENT).set();
    String address = Addresses.text(phone.address());

    String json = lab.sallyport("sas", "--json", address).ok();
    SaListing listing = new Gson().fromJson(json, SaListing.class);
    assertThat(listing.agrees()).isTrue();
    assertThat(listing.sets())
        .singleElement()
        .satisfies(
            set -> {
              assertThat(set.ue().spiS()).isEqualTo(phones.ue().spiS().value());
              assertThat(set.pcscf().portC()).isEqualTo(phones.pcscf().portC().number());
              assertThat(set.sas()).hasSize(4).anyMatch(sa -> sa.packets() > 0);
            });
    assertThat(json).doesNotContainIgnoringCase(phones.keys().ck().hex(), phones.keys().ik().hex());
    assertThat(lab.sallyport("sas").ok())
        .contains(sim.imsi().digits(), address, phones.transform().toString());

    assertThat(lab.sallyport("deregister", address).ok()).contains(sim.imsi().digits());
    assertThat(lab.sallyport("reauthenticate", sim.imsi().digits()).refusal())
        .contains("not registered");
  }

  @Test
  void statusCountsARefusalByItsReason() {
    Map<String, Long> before = lab.api().status().refusals();
    assertThat(
            lab.phone(lab.config(lab.unknownSubscriber(), lab.newAddress()).automatic(false))
                .register()
                .status())
        .isEqualTo(403);

    List<String> risen =
        lab.api().status().refusals().entrySet().stream()
            .filter(count -> count.getValue() > before.getOrDefault(count.getKey(), 0L))
            .map(Map.Entry::getKey)
            .toList();
    assertThat(risen).isNotEmpty();
    assertThat(lab.sallyport("status").ok())
        .containsPattern("State +ready")
        .containsPattern("HSS +built-in, at \\S+:3868, connected")
        .contains(risen);
  }

  @Test
  void aNameThatComesBackCannotSteerTheTerminal() {
    assertThat(lab.sallyport("deregister", "nobody\033[2J").refusal()).contains("nobody?[2J");
  }
}
