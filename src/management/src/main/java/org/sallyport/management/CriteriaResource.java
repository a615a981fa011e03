package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.CriteriaListing;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.core.settings.ApplicationServer;
import org.sallyport.cx.criteria.CriteriaFile;
import org.sallyport.cx.criteria.Criterion;
import org.sallyport.cx.criteria.FilterCriteria;
import org.sallyport.cx.criteria.Service;
import org.sallyport.hss.Subscribers;
import org.sallyport.hss.store.CriteriaProvisioning;
import org.sallyport.hss.store.CriteriaProvisioning.EffectiveCriteria;
import org.sallyport.hss.store.CriteriaProvisioning.PushResult;
import org.sallyport.state.Configuration;
import org.sallyport.state.RuntimeRegistry;

/** The initial filter criteria in the built-in HSS: a subscriber's, or without who the default. */
@Path("criteria")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class CriteriaResource {

  @EJB private Subscribers subscribers;
  @EJB private Configuration configuration;
  @EJB private RuntimeRegistry runtime;

  @GET
  public CriteriaListing show(@QueryParam("who") @Nullable String who, @Context UriInfo uri) {
    checkParameters(uri);
    CriteriaProvisioning hss = SubscribersResource.builtIn(subscribers, configuration).criteria();
    EffectiveCriteria found =
        who == null
            ? new EffectiveCriteria(hss.defaults(), false)
            : hss.of(who).orElseThrow(() -> SubscriberResolver.unknown(who));
    FilterCriteria criteria = FilterCriteria.of(found.criteria());
    return new CriteriaListing(
        found.isOwn(), criteria.inOrder().stream().map(this::row).toList(), criteria.document());
  }

  @PUT
  public CriteriaListing.PushResult replace(
      @QueryParam("who") @Nullable String who,
      @Context UriInfo uri,
      @Context HttpServletRequest request) {
    checkParameters(uri);
    return change(who, Optional.of(read(request).kept()));
  }

  @DELETE
  public CriteriaListing.PushResult remove(
      @QueryParam("who") @Nullable String who, @Context UriInfo uri) {
    checkParameters(uri);
    return change(who, Optional.empty());
  }

  private CriteriaListing.PushResult change(@Nullable String who, Optional<Criteria> criteria) {
    CriteriaProvisioning hss =
        SubscribersResource.changeable(subscribers, configuration, runtime).criteria();
    PushResult pushed =
        who == null
            ? hss.setDefaults(criteria.orElse(Criteria.NONE))
            : hss.setOwn(who, criteria).orElseThrow(() -> SubscriberResolver.unknown(who));
    return new CriteriaListing.PushResult(pushed.told(), pushed.missed());
  }

  private static FilterCriteria read(HttpServletRequest request) {
    try {
      return CriteriaFile.read(request.getInputStream().readNBytes(CriteriaFile.MAX_OCTETS + 1));
    } catch (IOException e) {
      throw new BadRequestException(
          "The upload broke off, and nothing was changed. Send it again.", e);
    } catch (IllegalArgumentException e) {
      throw new BadRequestException(e.getMessage(), e);
    }
  }

  private CriteriaListing.Row row(Criterion criterion) {
    Service service = criterion.service();
    return new CriteriaListing.Row(
        criterion.priority(),
        service.server(),
        ApplicationServer.at(service.host(), configuration.settings()).isPresent(),
        service.isRequired() ? "terminate" : "continue",
        criterion.condition());
  }

  /** A misspelt or empty who must not change everybody's. */
  private static void checkParameters(UriInfo uri) {
    if (!List.of("who").containsAll(uri.getQueryParameters().keySet())
        || uri.getQueryParameters().getOrDefault("who", List.of()).contains("")) {
      throw new BadRequestException("The only parameter is who, which names a subscriber.");
    }
  }
}
