package org.sallyport.management.activity;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.api.PeerState;
import org.sallyport.core.call.CallControl;
import org.sallyport.core.history.FailureGroups.Group;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.settings.ApplicationServer;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.Route;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.state.Configuration;
import org.sallyport.state.HistoryBean;
import org.sallyport.state.RuntimeRegistry;

/** The HSS, the policy functions, the routes and the application servers, each with its state. */
@Path("peers")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class PeersResource {
  /** An application server is not probed, so it counts as down for this long after a failure. */
  private static final Duration FAILURE_COUNTS = Duration.ofMinutes(5);

  private static final String UP = "up";
  private static final String DOWN = "down";
  private static final String UNKNOWN = "unknown";

  @EJB private Configuration configuration;
  @EJB private RuntimeRegistry runtime;
  @EJB private HistoryBean histories;

  @GET
  public List<PeerState> list() {
    Settings settings = configuration.settings();
    List<PeerState> all = new ArrayList<>();
    runtime
        .hss()
        .forEach(
            hss -> all.add(of("hss", settings.usesBuiltInHss() ? "built in" : "external", hss)));
    runtime.homeNetwork().ifPresent(home -> all.add(of("home-network", "I-CSCF", home)));
    runtime
        .calls()
        .map(CallControl::policyFunctions)
        .orElse(Map.of())
        .forEach(
            (via, peer) ->
                all.add(
                    of(
                        "policy",
                        via == PolicyInterface.RX ? "PCRF, over Rx" : "PCF, over N5",
                        peer)));
    if (settings.runs(NodeRole.SCSCF)) {
      Map<String, PeerStatus> hops = new HashMap<>();
      runtime.hops().forEach(hop -> hops.put(hop.address(), hop));
      for (Route route : settings.get(SettingKeys.ROUTES)) {
        Optional.ofNullable(hops.get(route.hop().toString()))
            .ifPresent(hop -> all.add(of("route", route.match(), hop)));
      }
      List<Group> failures =
          histories.history().failureGroups().all().stream()
              .filter(group -> group.code().equals(CoreReason.SERVER_FAILED.code()))
              .toList();
      settings
          .get(SettingKeys.APPLICATION_SERVERS)
          .forEach(server -> all.add(server(server, failures, settings)));
      runtime
          .applications()
          .forEach(
              name ->
                  all.add(
                      new PeerState("application", name, "in this server", UP, "It is running.")));
    }
    return all;
  }

  private static PeerState of(String kind, String use, PeerStatus peer) {
    String answering = peer.detail().equals("not tried yet") ? UNKNOWN : UP;
    return new PeerState(
        kind, peer.address(), use, peer.connected() ? answering : DOWN, peer.detail());
  }

  private static PeerState server(
      ApplicationServer server, List<Group> failures, Settings settings) {
    String address = server.address().map(Addresses::text).orElse("");
    String name = server.name().isEmpty() ? address : server.name();
    String use = server.name().isEmpty() ? "" : address;
    Instant lately = Instant.now().minus(FAILURE_COUNTS);
    return failures.stream()
        .filter(
            group ->
                group.last().isAfter(lately)
                    && ApplicationServer.at(group.who(), settings).equals(Optional.of(server)))
        .findFirst()
        .map(failed -> new PeerState("server", name, use, DOWN, failed.sentence()))
        .orElse(
            new PeerState(
                "server",
                name,
                use,
                UNKNOWN,
                "No request to it has failed in the last "
                    + FAILURE_COUNTS.toMinutes()
                    + " minutes. It is not probed."));
  }
}
