package org.sallyport.management.access;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import org.sallyport.api.Setup;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.state.Configuration;

/** Lets the page show that the first user has yet to be made. */
@Path("setup")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class SetupResource {
  @Inject private Users users;
  @EJB private Configuration configuration;

  @GET
  public Setup setup() throws IOException {
    return users.exist()
        ? new Setup(true, null)
        : new Setup(
            false,
            configuration.settings().get(SettingKeys.DATA).toAbsolutePath().normalize().toString());
  }
}
