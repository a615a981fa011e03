package org.sallyport.management.activity;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.api.FailureGroup;
import org.sallyport.core.history.FailureGroups.Group;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.management.QueryNumber;
import org.sallyport.management.SubscriberResolver;
import org.sallyport.state.HistoryBean;
import org.sallyport.state.store.Unavailable;

/** The refusals and drops, with one row for each sender and reason code. */
@Path("failures/groups")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class FailureGroupsResource {
  private static final int MAX_PAGE = 1000;

  @EJB private HistoryBean histories;
  @Inject private SubscriberResolver resolver;

  @GET
  public Response list(
      @QueryParam("search") @DefaultValue("") String search,
      @QueryParam("offset") @DefaultValue("0") String offset,
      @QueryParam("limit") @DefaultValue("50") String limit) {
    int skipped = QueryNumber.of("offset", offset, 0, Integer.MAX_VALUE);
    int most = QueryNumber.of("limit", limit, 1, MAX_PAGE);
    List<Group> found =
        histories.history().failureGroups().all().stream().filter(matching(search)).toList();
    List<FailureGroup> page =
        found.stream()
            .skip(skipped)
            .limit(most)
            .map(
                group ->
                    new FailureGroup(
                        group.who(),
                        group.code(),
                        group.count(),
                        group.first().toString(),
                        group.last().toString(),
                        group.sentence()))
            .toList();
    return Response.ok(page).header("X-Total-Count", found.size()).build();
  }

  private Predicate<Group> matching(String search) {
    String part = TypedNumber.plain(search).toLowerCase(Locale.ROOT);
    if (part.isEmpty()) {
      return any -> true;
    }
    Set<String> users = users(search);
    return group ->
        users.contains(group.who())
            || Stream.of(group.who(), group.code(), group.sentence())
                .anyMatch(text -> text.toLowerCase(Locale.ROOT).contains(part));
  }

  /**
   * A failure names no number. While the database is away, the rest of the search must still work.
   */
  private Set<String> users(String search) {
    try {
      return resolver.known(search).stream().map(Impi::value).collect(Collectors.toSet());
    } catch (Unavailable away) {
      return Set.of();
    }
  }
}
