package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.ServiceUnavailableException;
import jakarta.ws.rs.core.MediaType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import org.sallyport.api.AffectedPhone;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;

/** What the network may do to a registration (TS 24.229 5.4.1.5 and 5.4.1.6). */
@Path("registrations")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class RegistrationsResource {
  @EJB private RuntimeRegistry runtime;
  @EJB private SaManager sas;
  @Inject private SubscriberResolver resolver;

  @POST
  @Path("deregister")
  public List<?> deregister(
      @QueryParam("who") @DefaultValue("") String who, @QueryParam("details") boolean details) {
    return act(who, details, RuntimeRegistry.Registrar::deregister);
  }

  @POST
  @Path("reauthenticate")
  public List<?> reauthenticate(
      @QueryParam("who") @DefaultValue("") String who, @QueryParam("details") boolean details) {
    return act(who, details, RuntimeRegistry.Registrar::reauthenticate);
  }

  /** Returns the IMPIs, or with details an {@link AffectedPhone} for each. */
  private List<?> act(
      String who, boolean details, BiPredicate<RuntimeRegistry.Registrar, Impi> action) {
    RuntimeRegistry.Registrar registrar =
        runtime
            .registrar()
            .orElseThrow(() -> new ServiceUnavailableException(runtime.lacks(NodeRole.SCSCF)));
    List<AffectedPhone> affected = new ArrayList<>();
    for (Impi impi : resolver.resolve(who)) {
      boolean reachable = registrar.isSubscribed(impi) && !hasLostTls(impi);
      if (action.test(registrar, impi)) {
        affected.add(new AffectedPhone(impi.value(), reachable));
      }
    }
    if (affected.isEmpty()) {
      throw new NotFoundException(
          who + " is not registered. See who is with: sallyport subscribers list");
    }
    return details ? affected : affected.stream().map(AffectedPhone::impi).toList();
  }

  private boolean hasLostTls(Impi impi) {
    return sas.bindings().all().stream()
        .filter(phone -> phone.mechanism() == AccessMechanism.TLS)
        .anyMatch(
            phone ->
                phone.ueContext().impi().equals(impi) && runtime.tlsKeys(phone.origin()).isEmpty());
  }
}
