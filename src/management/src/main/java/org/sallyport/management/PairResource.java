package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.ClientErrorException;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.cluster.PairControl;
import org.sallyport.core.cluster.PairStatus;
import org.sallyport.state.RuntimeRegistry;

/** What an operator can do to a P-CSCF pair. */
@Path("pair")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class PairResource {
  private static final int LONGEST_WAIT = 300;

  @EJB private RuntimeRegistry runtime;

  @POST
  @Path("handover")
  public PairStatus handOver(
      @QueryParam("wait") @DefaultValue("10") String wait, @QueryParam("force") boolean force)
      throws InterruptedException {
    if (!wait.matches("[0-9]{1,3}") || Integer.parseInt(wait) > LONGEST_WAIT) {
      throw new BadRequestException("The wait is 0 to " + LONGEST_WAIT + " seconds.");
    }
    PairControl pair =
        runtime
            .pair()
            .orElseThrow(() -> conflict("This node is in no pair. See the setting pairs.", null));
    try {
      return pair.handOver(Duration.ofSeconds(Integer.parseInt(wait)), force);
    } catch (IllegalStateException refused) {
      throw conflict(String.valueOf(refused.getMessage()), refused);
    }
  }

  private static ClientErrorException conflict(String sentence, @Nullable Throwable cause) {
    return new ClientErrorException(sentence, Response.Status.CONFLICT, cause);
  }
}
