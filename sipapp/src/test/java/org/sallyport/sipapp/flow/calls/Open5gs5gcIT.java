package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.sallyport.api.Json;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.policy.testing.Http2Peer;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Open5gsDaemons;
import org.sallyport.sipapp.lab.User;

/**
 * Against Open5GS's PCF, with its NRF, UDR and BSF, where they are installed. The test is their
 * SMF.
 */
@Deployed
class Open5gs5gcIT extends BearerFlows {
  @Override
  PacketCore start() throws IOException {
    Open5gsDaemons.assumeInstalled("nrf", "udr", "bsf", "pcf");
    return new Core();
  }

  private static final class Core implements PacketCore {
    private static final String SBI =
        "{sbi: {server: [{address: %s, port: 7777}], client: {nrf: [{uri: \"http://127.0.0.10:7777\"}]}}}";
    private static final String NRF =
        "{serving: [{plmn_id: {mcc: 001, mnc: 01}}], sbi: {server: [{address: 127.0.0.10, port: 7777}]}}";

    /** TS 29.512 5.6.2.3. */
    private static final String SM_POLICY =
        """
        {"supi": "imsi-%s", "pduSessionId": 5, "dnn": "ims", %s, "sliceInfo": {"sst": 1},
         "notificationUri": "http://127.0.0.4:7777/nsmf-callback/v1/sm-policy-notify/%1$s",
         "servingNetwork": {"mcc": "001", "mnc": "01"}, "suppFeat": "4000000"}""";

    private final Open5gsDaemons daemons = new Open5gsDaemons();
    private final Map<User, String> policies = new ConcurrentHashMap<>();

    /** By IMSI, the 5QI of each PCC rule. */
    private final Map<String, Map<String, Integer>> rules = new ConcurrentHashMap<>();

    private final Http2Peer smf;

    Core() throws IOException {
      daemons.start("nrf", NRF);
      for (List<String> function :
          List.of(
              List.of("udr", "127.0.0.20"),
              List.of("bsf", "127.0.0.15"),
              List.of("pcf", Addresses.text(PCF.getAddress())))) {
        daemons.start(function.get(0), SBI.formatted(function.get(1))).awaitOutput("NF registered");
      }
      smf =
          new Http2Peer(
              new InetSocketAddress(Addresses.parse("127.0.0.4"), 7777),
              (method, path, body) -> notified(path, body));
    }

    private CompletableFuture<Http2Peer.Reply> notified(String path, String body) {
      Map<String, Integer> own = rules.get(path.replaceAll(".*/([0-9]{15})/.*", "$1"));
      try {
        JsonNode decision = Json.read(body, JsonNode.class).path("smPolicyDecision");
        for (Map.Entry<String, JsonNode> rule : decision.path("pccRules").properties()) {
          if (rule.getValue().isNull()) {
            own.remove(rule.getKey());
          } else {
            String qos = rule.getValue().path("refQosData").path(0).asText();
            own.put(rule.getKey(), decision.path("qosDecs").path(qos).path("5qi").asInt());
          }
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return CompletableFuture.completedFuture(new Http2Peer.Reply(204, "", ""));
    }

    @Override
    public PolicyInterface via() {
      return PolicyInterface.N5;
    }

    @Override
    public void attach(User user, Set<MediaComponent.Type> media) {
      Open5gsSubscribers.add(user, media);
      String imsi = user.sim().imsi().digits();
      InetAddress address = user.phone().address();
      String session =
          address instanceof Inet6Address
              ? "\"pduSessionType\": \"IPV6\", \"ipv6AddressPrefix\": \"%s/128\""
              : "\"pduSessionType\": \"IPV4\", \"ipv4Address\": \"%s\"";
      rules.put(imsi, new ConcurrentHashMap<>());
      Http2Peer.Reply created =
          Http2Peer.post(
              "http://" + Addresses.hostPort(PCF) + "/npcf-smpolicycontrol/v1/sm-policies",
              SM_POLICY.formatted(imsi, session.formatted(Addresses.text(address))));
      assertThat(created.status()).as(created.body()).isEqualTo(201);
      policies.put(user, created.location());
    }

    @Override
    public void detach(User user) {
      assertThat(Http2Peer.post(policies.get(user) + "/delete", "{}").status()).isEqualTo(204);
    }

    @Override
    public Set<MediaComponent.Type> bearers(User user) {
      return Open5gsSubscribers.mediaOf(rules.get(user.sim().imsi().digits()).values());
    }

    @Override
    public void close() {
      smf.close();
      daemons.close();
    }
  }
}
