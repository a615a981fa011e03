package org.sallyport.management;

import jakarta.annotation.Resource;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.net.InetAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.sallyport.api.Status;
import org.sallyport.core.call.CallControl;
import org.sallyport.core.cluster.PairControl;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.PeerStatus;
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
  @EJB private RuntimeRegistry runtime;
  @EJB private SaManager sas;
  @EJB private JournalBean refusals;
  @EJB private Subscribers subscribers;

  @Resource(lookup = IpsecConnectionFactory.JNDI_NAME)
  private IpsecConnectionFactory backends;

  @GET
  public Status status() {
    Settings settings = configuration.settings();
    List<String> listen =
        settings.get(SettingKeys.LISTEN).stream()
            .filter(address -> settings.runs(NodeRole.PCSCF) || settings.takesAccounting())
            .map(Addresses::text)
            .toList();
    return new Status(
        runtime.isServing(),
        serving(settings),
        cluster(settings),
        settings.get(SettingKeys.DOMAIN),
        listen,
        backend(),
        new Status.Hss(settings.usesBuiltInHss(), runtime.hss()),
        subscribers.count(),
        runtime.registrar().map(RuntimeRegistry.Registrar::registrations).orElse(0),
        sas.table().size(),
        refusals.counts(),
        runtime.hostFaults(),
        runtime.calls().map(StatusResource::calls).orElse(new Status.Calls(0, 0, 0, Map.of())),
        runtime.hops(),
        runtime.homeNetwork().orElse(null),
        runtime.applications(),
        runtime.pair().map(PairControl::status).orElse(null));
  }

  private static Status.Calls calls(CallControl control) {
    Map<String, PeerStatus> functions = new LinkedHashMap<>();
    control.policyFunctions().forEach((via, peer) -> functions.put(via.token(), peer));
    return new Status.Calls(control.size(), control.legs(), control.policySessions(), functions);
  }

  private Map<String, Boolean> serving(Settings settings) {
    Map<String, Boolean> parts = new LinkedHashMap<>();
    Stream.of(NodeRole.values())
        .filter(settings::runs)
        .forEach(role -> parts.put(role.token(), runtime.isServing(role)));
    parts.put("database", runtime.hasDatabase());
    return parts;
  }

  private Map<String, List<String>> cluster(Settings settings) {
    Map<String, List<String>> all = new LinkedHashMap<>();
    for (InetAddress node : settings.get(SettingKeys.CLUSTER)) {
      all.put(
          Addresses.text(node),
          runtime.cluster().roles(node).stream().sorted().map(NodeRole::token).toList());
    }
    return all;
  }

  private Status.Backend backend() {
    try (IpsecConnection ipsec = backends.getConnection()) {
      return new Status.Backend(ipsec.backend().name(), ipsec.backend().why());
    }
  }
}
