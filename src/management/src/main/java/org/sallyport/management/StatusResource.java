package org.sallyport.management;

import jakarta.annotation.Resource;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.json.Json;
import jakarta.json.JsonObject;
import jakarta.json.JsonObjectBuilder;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.net.InetAddress;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.hss.Subscribers;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;
import org.sallyport.state.Configuration;
import org.sallyport.state.JournalBean;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;

/** How the server is doing. */
@Path("status")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class StatusResource {
  @EJB private Configuration configuration;
  @EJB private RuntimeRegistry nodes;
  @EJB private SaManager sas;
  @EJB private JournalBean refusals;
  @EJB private Subscribers subscribers;

  @Resource(lookup = IpsecConnectionFactory.JNDI_NAME)
  private IpsecConnectionFactory backends;

  @GET
  public JsonObject status() {
    Settings settings = configuration.settings();
    return Json.createObjectBuilder()
        .add("ready", nodes.isServing())
        .add("serving", serving())
        .add("cluster", cluster(settings))
        .add("domain", settings.get(SettingKeys.DOMAIN))
        .add(
            "listen",
            Json.createArrayBuilder(
                settings.get(SettingKeys.LISTEN).stream()
                    .filter(address -> settings.runs(NodeRole.PCSCF) || settings.takesAccounting())
                    .map(Addresses::text)
                    .toList()))
        .add("backend", backend())
        .add("subscribers", subscribers.count())
        .add(
            "registrations",
            nodes.registrar().map(RuntimeRegistry.Registrar::registrations).orElse(0))
        .add("saSets", sas.table().size())
        .add("refusals", Json.createObjectBuilder(refusals.counts()))
        .build();
  }

  private JsonObject serving() {
    JsonObjectBuilder roles = Json.createObjectBuilder();
    Stream.of(NodeRole.values())
        .filter(configuration.settings()::runs)
        .forEach(role -> roles.add(role.token(), nodes.isServing(role)));
    return roles.add("database", nodes.hasDatabase()).build();
  }

  private JsonObject cluster(Settings settings) {
    JsonObjectBuilder all = Json.createObjectBuilder();
    for (InetAddress node : settings.get(SettingKeys.CLUSTER)) {
      all.add(
          Addresses.text(node),
          Json.createArrayBuilder(
              nodes.cluster().roles(node).stream().sorted().map(NodeRole::token).toList()));
    }
    return all.build();
  }

  private JsonObject backend() {
    try (IpsecConnection ipsec = backends.getConnection()) {
      return Json.createObjectBuilder()
          .add("name", ipsec.backend().name())
          .add("why", ipsec.backend().why())
          .build();
    }
  }
}
