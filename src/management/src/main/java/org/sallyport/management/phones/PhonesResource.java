package org.sallyport.management.phones;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.sallyport.api.RegisteredPhone;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.hss.Subscribers;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;

/** One page of the registered phones. */
@Path("phones")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class PhonesResource {
  private static final int MAX_LIMIT = 1000;

  @EJB private SaManager sas;
  @EJB private Subscribers subscribers;
  @EJB private RuntimeRegistry runtime;

  @GET
  public Response list(
      @QueryParam("search") @DefaultValue("") String search,
      @QueryParam("mechanism") @DefaultValue("") String mechanism,
      @QueryParam("offset") @DefaultValue("0") int offset,
      @QueryParam("limit") @DefaultValue("50") int limit) {
    if (offset < 0 || limit < 1 || limit > MAX_LIMIT) {
      throw new BadRequestException(
          "The offset counts from 0, and the limit is from 1 to " + MAX_LIMIT + ".");
    }
    LivePhones phones = new LivePhones(sas.table(), sas.bindings());
    LivePhones.Page page =
        search.isEmpty() && mechanism.isEmpty()
            ? phones.page(offset, limit)
            : phones.page(
                using(mechanism).and(new PhoneSearch(search, subscribers::ownImpis)),
                offset,
                limit);
    List<RegisteredPhone> rows = page.phones().stream().map(this::row).toList();
    return Response.ok(rows).header("X-Total-Count", page.total()).build();
  }

  private static Predicate<LivePhone> using(String token) {
    if (token.isEmpty()) {
      return phone -> true;
    }
    List<String> tokens = Stream.of(AccessMechanism.values()).map(AccessMechanism::token).toList();
    AccessMechanism wanted =
        Stream.of(AccessMechanism.values())
            .filter(each -> each.token().equals(token))
            .findFirst()
            .orElseThrow(() -> new BadRequestException("The mechanism is one of " + tokens + "."));
    return phone -> phone.mechanism() == wanted;
  }

  private RegisteredPhone row(LivePhone phone) {
    List<RegisteredIdentitySet> identitySets = phone.ueContext().identitySets();
    List<String> identities =
        identitySets.stream().flatMap(set -> set.associated().stream()).map(Impu::uri).toList();
    String expires =
        identitySets.stream()
            .map(RegisteredIdentitySet::expires)
            .max(Comparator.naturalOrder())
            .map(at -> at.truncatedTo(ChronoUnit.SECONDS).toString())
            .orElse(null);
    return new RegisteredPhone(
        phone.ueContext().impi().value(),
        identities,
        phone.mechanism().token(),
        algorithms(phone),
        Addresses.text(phone.address()),
        phone.ueContext().transport().name(),
        expires,
        phone.ueContext().contactKey().instance());
  }

  private String algorithms(LivePhone phone) {
    if (phone instanceof LivePhone.OnBinding other) {
      return runtime
          .tlsKeys(other.binding().origin())
          .map(keys -> keys.protocol() + " " + keys.suite())
          .orElse("");
    }
    return ((LivePhone.OnSas) phone).set().transform().toString();
  }
}
