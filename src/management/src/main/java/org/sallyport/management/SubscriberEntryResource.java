package org.sallyport.management;

import com.fasterxml.jackson.databind.JsonNode;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.api.FieldErrors;
import org.sallyport.api.Json;
import org.sallyport.api.SubscriberEntry;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.hss.Subscribers;
import org.sallyport.hss.file.SubscriberForm;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.Identities;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.hss.subscriber.SubscriberSummary;
import org.sallyport.hss.subscriber.Subscription;
import org.sallyport.state.Configuration;
import org.sallyport.state.RuntimeRegistry;

/**
 * One subscriber, as a form shows and changes it. Secrets go in, in the body, and never come out.
 */
@Path("subscribers/entry")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class SubscriberEntryResource {
  private static final int MAX_BODY_OCTETS = 16_384;

  @EJB private Subscribers subscribers;
  @EJB private Configuration configuration;
  @EJB private RuntimeRegistry runtime;

  @GET
  public SubscriberEntry show(@QueryParam("who") @DefaultValue("") String who) {
    return entry(who, List.of());
  }

  @POST
  public Response add(
      @QueryParam("who") @DefaultValue("") String imsi, @Context HttpServletRequest request)
      throws IOException {
    return store(imsi, fields(request), true);
  }

  @PATCH
  public Response edit(
      @QueryParam("who") @DefaultValue("") String who, @Context HttpServletRequest request)
      throws IOException {
    return store(entry(who, List.of()).imsi(), fields(request), false);
  }

  private Response store(String imsi, Map<String, String> fields, boolean isNew) {
    Subscribers target = SubscribersResource.changeable(subscribers, configuration, runtime);
    Batch form =
        SubscriberForm.read(imsi, fields, configuration.settings().get(SettingKeys.DOMAIN));
    ImportReport report = target.storeOne(form, isNew);
    if (report.accepted()) {
      return Response.ok(
              entry(form.subscriptions().get(0).identities().imsi().digits(), form.notes()))
          .build();
    }
    Map<String, String> wrong = new LinkedHashMap<>();
    report
        .errors()
        .forEach(error -> wrong.putIfAbsent(error.column(), SubscriberForm.sentence(error)));
    String all =
        wrong.entrySet().stream()
            .map(one -> (one.getKey().isEmpty() ? "" : one.getKey() + ": ") + one.getValue())
            .collect(Collectors.joining("\n", "Nothing was stored.\n", ""));
    return Response.status(Response.Status.BAD_REQUEST).entity(new FieldErrors(all, wrong)).build();
  }

  private SubscriberEntry entry(String who, List<String> notes) {
    Subscribers known = SubscribersResource.builtIn(subscribers, configuration);
    Subscription stored =
        known.withoutSecrets(who).orElseThrow(() -> SubscriberResolver.unknown(who));
    Identities names = stored.identities();
    return new SubscriberEntry(
        names.imsi().digits(),
        names.msisdn().map(Msisdn::toString).orElse(""),
        names.ownImpi().map(Impi::value).orElse(""),
        names.extraImpu().map(Impu::uri).orElse(""),
        stored.sim().word(),
        stored.amf().hex(),
        stored.sqn().value(),
        known.find(names.imsi().digits()).stream().anyMatch(SubscriberSummary::hasPassword),
        stored.earlyIms(),
        notes);
  }

  private static Map<String, String> fields(HttpServletRequest request) throws IOException {
    byte[] body = request.getInputStream().readNBytes(MAX_BODY_OCTETS + 1);
    if (body.length > MAX_BODY_OCTETS) {
      throw new WebApplicationException("The body has over " + MAX_BODY_OCTETS + " octets.", 413);
    }
    JsonNode object =
        parsed(body)
            .filter(
                node ->
                    node.isObject()
                        && node.valueStream()
                            .allMatch(
                                value ->
                                    value.isTextual()
                                        || value.isBoolean()
                                        || value.isIntegralNumber()))
            .orElseThrow(
                () ->
                    new BadRequestException(
                        "The body must be a JSON object in UTF-8, with a text for each field."));
    Map<String, String> fields = new HashMap<>();
    object.properties().forEach(field -> fields.put(field.getKey(), field.getValue().asText()));
    return fields;
  }

  /** The parser's own message may quote a key. */
  private static Optional<JsonNode> parsed(byte[] body) {
    try {
      String text = StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(body)).toString();
      return Optional.of(Json.read(text.replaceFirst("^\uFEFF", ""), JsonNode.class));
    } catch (IOException malformed) {
      return Optional.empty();
    }
  }
}
