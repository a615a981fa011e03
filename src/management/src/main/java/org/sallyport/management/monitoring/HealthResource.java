package org.sallyport.management.monitoring;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.sallyport.api.Health;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.state.RuntimeRegistry;

/** For probes. These need no login, so they tell one bit each. */
@Path("health")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class HealthResource {
  @EJB private RuntimeRegistry runtime;

  /** It stays up without the HSS, which a restart would not bring back. */
  @GET
  @Path("live")
  public Response live() {
    return answer(runtime.isRunning());
  }

  @GET
  @Path("ready")
  public Response ready() {
    return answer(runtime.isServing());
  }

  /** Of a pair, only the node that has the phones. Any other P-CSCF, when it is ready. */
  @GET
  @Path("serving")
  public Response serving() {
    return answer(
        runtime
            .pair()
            .map(pair -> pair.status().servesHere())
            .orElseGet(() -> runtime.isServing(NodeRole.PCSCF)));
  }

  private static Response answer(boolean up) {
    return Response.status(up ? Response.Status.OK : Response.Status.SERVICE_UNAVAILABLE)
        .entity(new Health(up ? "UP" : "DOWN"))
        .build();
  }
}
