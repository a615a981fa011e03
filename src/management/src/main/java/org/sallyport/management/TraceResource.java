package org.sallyport.management;

import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import org.sallyport.core.esp.WiresharkSas;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.Pcapng;
import org.sallyport.core.sa.SaSetEntry;

/** Files for Wireshark. */
@Path("trace")
@RequestScoped
public class TraceResource {
  private static final Logger LOG = System.getLogger(TraceResource.class.getName());

  @Inject private Explainer explainer;

  @GET
  @Produces(MediaType.APPLICATION_OCTET_STREAM)
  public byte[] messages(@QueryParam("who") @DefaultValue("") String who) {
    List<Event> events = explainer.events(who);
    if (events.stream().noneMatch(event -> event.packet().isPresent())) {
      throw new NotFoundException(
          "No message of " + who + " has passed lately. See: sallyport why");
    }
    return Pcapng.of(events);
  }

  @GET
  @Path("esp-with-keys")
  @Produces(MediaType.TEXT_PLAIN)
  public String keys(@QueryParam("who") @DefaultValue("") String who) {
    List<SaSetEntry> sets = explainer.sets(who);
    if (sets.isEmpty()) {
      throw new NotFoundException(who + " has no SAs. Their keys are kept only while they last.");
    }
    sets.forEach(
        entry ->
            LOG.log(Level.WARNING, () -> "The ESP keys of the " + entry + " have been exported."));
    return WiresharkSas.of(sets.stream().map(SaSetEntry::set).toList());
  }
}
