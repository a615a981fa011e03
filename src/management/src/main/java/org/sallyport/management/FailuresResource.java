package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.json.JsonArray;
import jakarta.json.JsonArrayBuilder;
import jakarta.json.spi.JsonProvider;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import org.sallyport.core.history.History;
import org.sallyport.state.HistoryBean;

/** The latest refusals and drops of all phones, newest first. */
@Path("failures")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class FailuresResource {
  private static final JsonProvider JSON = JsonProvider.provider();

  @EJB private HistoryBean memory;

  @GET
  public JsonArray list(@QueryParam("limit") @DefaultValue("100") int limit) {
    JsonArrayBuilder rows = JSON.createArrayBuilder();
    for (History.Failure failure : memory.history().failures(Math.max(0, limit))) {
      rows.add(
          JSON.createObjectBuilder()
              .add("at", failure.at().toString())
              .add("who", failure.who())
              .add("code", failure.code())
              .add("sentence", failure.sentence()));
    }
    return rows.build();
  }
}
