package org.sallyport.management;

import jakarta.annotation.Resource;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.json.JsonArrayBuilder;
import jakarta.json.JsonObject;
import jakarta.json.JsonObjectBuilder;
import jakarta.json.spi.JsonProvider;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.SaCounters;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;

/** The SA table beside what the back end really holds. No key is read here. */
@Path("sas")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class SasResource {
  /** Looked up once: each call of a static method of Json searches for the provider again. */
  private static final JsonProvider JSON = JsonProvider.provider();

  @EJB private SaManager sas;
  @EJB private RuntimeRegistry nodes;
  @Inject private Names names;

  @Resource(lookup = IpsecConnectionFactory.JNDI_NAME)
  private IpsecConnectionFactory backends;

  @GET
  public JsonObject list(@QueryParam("who") @DefaultValue("") String who) throws IpsecException {
    BiPredicate<Impi, InetAddress> wanted =
        who.isEmpty() ? (impi, address) -> true : names.phonesOf(who);
    try (IpsecConnection ipsec = backends.getConnection()) {
      Set<SaId> unclaimed = new HashSet<>(ipsec.list());
      List<SaSetEntry> entries = new ArrayList<>(sas.table().entries());
      entries.sort(Comparator.comparing(entry -> entry.impi().toString()));
      JsonArrayBuilder sets = JSON.createArrayBuilder();
      for (SaSetEntry entry : entries) {
        entry.set().ids().forEach(unclaimed::remove);
        if (wanted.test(entry.impi(), entry.set().ueAddress())) {
          sets.add(row(entry, ipsec));
        }
      }
      JsonArrayBuilder strays = JSON.createArrayBuilder();
      unclaimed.forEach(id -> strays.add(identity(id)));
      return JSON.createObjectBuilder()
          .add("sets", sets)
          .add("strays", strays)
          .add("associations", bindings(wanted))
          .build();
    }
  }

  private JsonArrayBuilder bindings(BiPredicate<Impi, InetAddress> wanted) {
    JsonArrayBuilder rows = JSON.createArrayBuilder();
    for (NonIpsecBinding phone : sas.bindings().all()) {
      Impi impi = phone.ueContext().impi();
      InetSocketAddress ue = phone.origin().remote();
      if (wanted.test(impi, ue.getAddress())) {
        Instant expires =
            Collections.max(
                phone.ueContext().identitySets().stream()
                    .map(RegisteredIdentitySet::expires)
                    .toList());
        JsonObjectBuilder row =
            JSON.createObjectBuilder()
                .add("impi", impi.value())
                .add("mechanism", phone.mechanism().token())
                .add("address", Addresses.text(ue.getAddress()))
                .add("port", ue.getPort())
                .add("transport", phone.origin().transport().name())
                .add("expires", expires.truncatedTo(ChronoUnit.SECONDS).toString());
        nodes
            .tlsKeys(phone.origin())
            .ifPresent(
                keys ->
                    row.add(
                        "tls",
                        JSON.createObjectBuilder()
                            .add("sessionId", keys.sessionId())
                            .add("protocol", keys.protocol())
                            .add("suite", keys.suite())
                            .add("madeAt", keys.madeAt().toString())));
        rows.add(row);
      }
    }
    return rows;
  }

  private static JsonObjectBuilder row(SaSetEntry entry, Ipsec ipsec) throws IpsecException {
    SaSet set = entry.set();
    JsonArrayBuilder each = JSON.createArrayBuilder();
    for (SaId id : set.ids()) {
      Optional<SaCounters> held = ipsec.counters(id);
      SaCounters counters = held.orElse(new SaCounters(0, 0, 0));
      each.add(
          identity(id)
              .add("installed", held.isPresent())
              .add("packets", counters.packets())
              .add("integrityFailures", counters.integrityFailures())
              .add("replays", counters.replays()));
    }
    JsonObjectBuilder row = JSON.createObjectBuilder();
    entry.located().natPort().ifPresent(port -> row.add("natPort", port.number()));
    return row.add("impi", entry.impi().toString())
        .add("state", entry.state().name().toLowerCase(Locale.ROOT))
        .add("transform", set.transform().toString())
        .add("mode", set.mode().token())
        .add("expires", entry.expires().truncatedTo(ChronoUnit.SECONDS).toString())
        .add("ue", end(set.ueAddress(), set.ue()))
        .add("pcscf", end(set.pcscfAddress(), set.pcscf()))
        .add("sas", each);
  }

  private static JsonObjectBuilder end(InetAddress address, SaEnd end) {
    return JSON.createObjectBuilder()
        .add("address", Addresses.text(address))
        .add("portC", end.portC().number())
        .add("portS", end.portS().number())
        .add("spiC", end.spiC().value())
        .add("spiS", end.spiS().value());
  }

  private static JsonObjectBuilder identity(SaId id) {
    return JSON.createObjectBuilder()
        .add("destination", Addresses.text(id.destination()))
        .add("spi", id.spi().value());
  }
}
