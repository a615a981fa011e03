package org.sallyport.management;

import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.util.List;
import org.sallyport.api.Why;
import org.sallyport.core.history.Explanation;
import org.sallyport.core.text.Words;

/** Why a phone is not registered, or its last call failed. */
@Path("why")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class WhyResource {

  @Inject private Explainer explainer;
  @Inject private ShortMessages messages;

  @GET
  public Why why(@QueryParam("who") @DefaultValue("") String who) {
    Explanation explanation = explainer.explain(who);
    List<Why.Event> events =
        explanation.events().stream()
            .map(
                event ->
                    new Why.Event(
                        event.at().toString(), event.kind().token(), event.text(), event.detail()))
            .toList();
    List<Why.LiveSet> sets =
        explainer.sets(who).stream()
            .map(entry -> new Why.LiveSet(entry.description(), Words.of(entry.state())))
            .toList();
    List<Why.Contact> contacts = explainer.contacts(who);
    return new Why(
        who,
        explanation.verdict(),
        events,
        contacts.stream().map(Why.Contact::impi).distinct().toList(),
        sets,
        explainer.lastCall(who).orElse(null),
        contacts,
        messages.last(who, events).orElse(null));
  }
}
