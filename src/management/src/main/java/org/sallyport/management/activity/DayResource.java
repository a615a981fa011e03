package org.sallyport.management.activity;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.util.TreeMap;
import org.sallyport.api.Day;
import org.sallyport.core.history.LastDay;

/** The figures for the page's plots. */
@Path("day")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class DayResource {
  @EJB private DaySampler sampler;

  @GET
  public Day day() {
    LastDay day = sampler.sample();
    return new Day(
        day.start().toString(),
        LastDay.STEP.toSeconds(),
        LastDay.STEPS,
        day.intervals().stream()
            .map(
                one ->
                    new Day.Interval(
                        one.start().toString(),
                        one.registrations(),
                        new TreeMap<>(one.calls()),
                        new TreeMap<>(one.failures())))
            .toList());
  }
}
