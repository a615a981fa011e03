package org.sallyport.management;

import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import org.sallyport.api.Why;

/** Why a phone is not registered, or its last call failed. */
@Path("why")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class WhyResource {

  @Inject private WhyAnswers answers;

  @GET
  public Why why(@QueryParam("who") @DefaultValue("") String who) {
    return answers.of(who);
  }
}
