package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.util.List;
import org.sallyport.api.RecentFailure;
import org.sallyport.state.HistoryBean;

/** The latest refusals and drops of all phones, newest first. */
@Path("failures")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class FailuresResource {

  @EJB private HistoryBean historyBean;

  @GET
  public List<RecentFailure> list(@QueryParam("limit") @DefaultValue("100") int limit) {
    return historyBean.history().failures(Math.max(0, limit)).stream()
        .map(
            failure ->
                new RecentFailure(
                    failure.at().toString(), failure.who(), failure.code(), failure.sentence()))
        .toList();
  }
}
