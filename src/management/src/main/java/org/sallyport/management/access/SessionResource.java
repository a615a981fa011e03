package org.sallyport.management.access;

import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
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
import org.jspecify.annotations.Nullable;
import org.sallyport.api.UserSession;

/** Signing in and out. */
@Path("session")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class SessionResource {
  @Inject private Users users;
  @Inject private Sessions sessions;

  @GET
  public UserSession caller(@Context HttpServletRequest request) {
    return session(Caller.of(request), null);
  }

  @POST
  public UserSession begin(@Context HttpServletRequest request) {
    Caller user = Caller.of(request);
    if (user.authentication() != Caller.AuthMethod.PASSWORD) {
      throw new BadRequestException("A session begins with a name and a password, sent as Basic.");
    }
    Users.Account account =
        users.account(user.name()).orElseThrow(() -> new ForbiddenException("The user is gone."));
    return session(user, sessions.begin(user, account));
  }

  @DELETE
  public void end(@Context HttpServletRequest request) {
    sessions.end(
        Credentials.parse(request.getHeader("Authorization")).secret(), SessionEnd.SIGNED_OUT);
  }

  private static UserSession session(Caller caller, @Nullable String token) {
    return new UserSession(caller.name(), caller.role().title(), token);
  }
}
