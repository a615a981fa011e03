package org.sallyport.management.access;

import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.json.Json;
import jakarta.json.JsonObject;
import jakarta.json.JsonObjectBuilder;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.ForbiddenException;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;

/** Signing in and out. */
@Path("session")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class SessionResource {
  @Inject private Users users;
  @Inject private Sessions sessions;

  @GET
  public JsonObject caller(@Context HttpServletRequest request) {
    return json(Caller.of(request)).build();
  }

  @POST
  public JsonObject begin(@Context HttpServletRequest request) {
    Caller user = Caller.of(request);
    if (user.authentication() != Caller.Proof.PASSWORD) {
      throw new BadRequestException("A session begins with a name and a password, sent as Basic.");
    }
    Users.Account account =
        users.account(user.name()).orElseThrow(() -> new ForbiddenException("The user is gone."));
    return json(user).add("token", sessions.begin(user, account)).build();
  }

  @DELETE
  public void end(@Context HttpServletRequest request) {
    sessions.end(Credentials.parse(request.getHeader("Authorization")).secret());
  }

  private static JsonObjectBuilder json(Caller caller) {
    return Json.createObjectBuilder().add("name", caller.name()).add("role", caller.role().title());
  }
}
