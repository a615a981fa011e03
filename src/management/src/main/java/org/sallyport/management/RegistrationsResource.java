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
import org.sallyport.core.identity.Impi;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.state.RuntimeRegistry;

/** What the network may do to a registration (TS 24.229 5.4.1.5 and 5.4.1.6). */
@Path("registrations")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class RegistrationsResource {
  @EJB private RuntimeRegistry runtime;
  @Inject private SubscriberResolver resolver;

  @POST
  @Path("deregister")
  public List<String> deregister(@QueryParam("who") @DefaultValue("") String who) {
    return act(who, RuntimeRegistry.Registrar::deregister);
  }

  @POST
  @Path("reauthenticate")
  public List<String> reauthenticate(@QueryParam("who") @DefaultValue("") String who) {
    return act(who, RuntimeRegistry.Registrar::reauthenticate);
  }

  private List<String> act(String who, BiPredicate<RuntimeRegistry.Registrar, Impi> action) {
    RuntimeRegistry.Registrar registrar =
        runtime
            .registrar()
            .orElseThrow(() -> new ServiceUnavailableException(runtime.lacks(NodeRole.SCSCF)));
    List<String> affected = new ArrayList<>();
    for (Impi impi : resolver.resolve(who)) {
      if (action.test(registrar, impi)) {
        affected.add(impi.toString());
      }
    }
    if (affected.isEmpty()) {
      throw new NotFoundException(
          who + " is not registered. See who is with: sallyport subscribers list");
    }
    return affected;
  }
}
