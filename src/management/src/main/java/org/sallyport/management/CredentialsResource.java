package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.util.List;
import org.sallyport.api.Credentials;
import org.sallyport.core.digest.TrunkCredentials.Account;
import org.sallyport.core.digest.TrunkCredentials.Password;
import org.sallyport.core.settings.Route;
import org.sallyport.state.trunk.CredentialRows;
import org.sallyport.state.trunk.CredentialStorage;

/** The accounts with which the S-CSCF answers next hops. No password can be read here. */
@Path("credentials")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class CredentialsResource {
  @EJB private CredentialStorage storage;

  @GET
  public List<Credentials> list() {
    return storage.rows().users().entrySet().stream()
        .map(account -> new Credentials(account.getKey(), account.getValue()))
        .toList();
  }

  /** The body is the password. */
  @PUT
  public Credentials set(
      @QueryParam("name") @DefaultValue("") String name,
      @QueryParam("user") @DefaultValue("") String user,
      @Context HttpServletRequest request)
      throws IOException {
    if (!Route.CREDENTIALS_NAME.matcher(name).matches()) {
      throw new BadRequestException(
          "The name has up to 64 small letters, digits, dots and hyphens.");
    }
    if (!user.matches("[!-~]{1,255}")) {
      throw new BadRequestException("The user name has 1 to 255 ASCII characters, and no space.");
    }
    byte[] password = request.getInputStream().readNBytes(Password.MAX_OCTETS + 1);
    if (password.length == 0 || password.length > Password.MAX_OCTETS) {
      throw new BadRequestException("The password has 1 to " + Password.MAX_OCTETS + " octets.");
    }
    if (!storage.rows().set(name, new Account(user, new Password(password)))) {
      throw new BadRequestException(
          CredentialRows.MAX_ACCOUNTS + " credentials are stored already. Remove some.");
    }
    return new Credentials(name, user);
  }

  @DELETE
  public Credentials remove(@QueryParam("name") @DefaultValue("") String name) {
    Account known =
        storage
            .rows()
            .named(name)
            .orElseThrow(
                () ->
                    new NotFoundException(
                        "There are no such credentials. See the names with: sallyport credentials list"));
    storage.rows().remove(name);
    return new Credentials(name, known.user());
  }
}
