package org.sallyport.management.access;

import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import org.sallyport.api.Setup;

/** Lets the page show that the first user has yet to be made. */
@Path("setup")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class SetupResource {
  @Inject private Users users;

  @GET
  public Setup setup() throws IOException {
    return new Setup(users.exist());
  }
}
