package org.sallyport.management;

import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import org.sallyport.api.ApiError;
import org.sallyport.api.Json;
import org.sallyport.hss.store.SharedNumberException;
import org.sallyport.state.store.Unavailable;

/** Turns every failure into {@code {"error": SENTENCE}}. */
@Provider
public class ErrorMapper implements ExceptionMapper<Exception> {
  private static final Logger LOG = System.getLogger(ErrorMapper.class.getName());

  @Override
  public Response toResponse(Exception failure) {
    if (failure instanceof WebApplicationException refused) {
      return answer(refused.getResponse().getStatus(), String.valueOf(refused.getMessage()));
    }
    if (failure instanceof SharedNumberException shared) {
      return answer(409, String.valueOf(shared.getMessage()));
    }
    if (failure instanceof Unavailable away) {
      return Response.fromResponse(answer(503, away.sentence())).header("Retry-After", 5).build();
    }
    LOG.log(Level.ERROR, "A management request failed.", failure);
    return answer(500, "The server failed at this request. Its log/server.log has the cause.");
  }

  public static String body(String sentence) {
    return Json.write(new ApiError(sentence));
  }

  public static Response answer(int status, String sentence) {
    return Response.status(status)
        .type(MediaType.APPLICATION_JSON_TYPE)
        .entity(body(sentence))
        .build();
  }
}
