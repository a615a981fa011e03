package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.ClientErrorException;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.ServiceUnavailableException;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.SecurityContext;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.security.Principal;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.sallyport.api.ImportProgress;
import org.sallyport.api.Imported;
import org.sallyport.api.Subscriber;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.hss.Subscribers;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.hss.subscriber.ImportStatus;
import org.sallyport.hss.subscriber.RegistrationState;
import org.sallyport.hss.subscriber.SubscriberPage;
import org.sallyport.hss.subscriber.SubscriberSummary;
import org.sallyport.state.Configuration;
import org.sallyport.state.RuntimeRegistry;

/** The subscribers of the built-in HSS. Keys come out by one path alone, which is logged. */
@Path("subscribers")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class SubscribersResource {
  private static final String CSV = "text/csv;charset=UTF-8";

  private static final int SMALL_UPLOAD = 1024 * 1024;
  private static final int UPLOAD_WAIT_SECONDS = 120;

  /** Only one large file is in memory at a time. The others wait unread. */
  private static final Semaphore LARGE_UPLOAD = new Semaphore(1, true);

  @EJB private Subscribers subscribers;
  @EJB private Configuration configuration;
  @EJB private RuntimeRegistry runtime;

  /** One page; the page after the last is empty. */
  @GET
  public Response list(
      @QueryParam("search") @DefaultValue("") String search,
      @QueryParam("offset") @DefaultValue("0") String offset,
      @QueryParam("limit") @DefaultValue("5000") String limit) {
    SubscriberPage page =
        builtIn()
            .list(
                search,
                QueryNumber.of("offset", offset, 0, Integer.MAX_VALUE),
                QueryNumber.of("limit", limit, 1, SubscriberStore.MAX_PAGE));
    List<Subscriber> rows = page.subscribers().stream().map(SubscribersResource::row).toList();
    return Response.ok(rows).header("X-Total-Count", page.total()).build();
  }

  @POST
  public Imported importFile(
      @QueryParam("dryRun") @DefaultValue("false") String dryRun,
      @Context HttpServletRequest request,
      @Context UriInfo uri) {
    // A misspelt dry run must not become a real one.
    if (!dryRun.matches("true|false")
        || !List.of("dryRun").containsAll(uri.getQueryParameters().keySet())) {
      throw new BadRequestException("The only parameter is dryRun, which is true or false.");
    }
    boolean dry = Boolean.parseBoolean(dryRun);
    ImportReport report = importUpload(changeable(), request, dry);
    if (!report.accepted()) {
      throw new BadRequestException(report.refusal());
    }
    return new Imported(
        dry,
        report.format(),
        report.added(),
        report.updated(),
        report.unchanged(),
        report.ignoredColumns(),
        report.notes());
  }

  /** Of the import that is running; one runs at a time. */
  @GET
  @Path("progress")
  public ImportProgress progress() {
    ImportStatus progress = builtIn().progress();
    return new ImportProgress(
        progress.stage().name().toLowerCase(Locale.ROOT), progress.done(), progress.total());
  }

  @DELETE
  public List<String> remove(@QueryParam("who") @DefaultValue("") String who) {
    return List.of(
        changeable()
            .remove(who)
            .orElseThrow(() -> SubscriberResolver.unknown(who))
            .impi()
            .toString());
  }

  @POST
  @Path("bar")
  public Subscriber bar(@QueryParam("who") @DefaultValue("") String who) {
    return setBarred(who, true);
  }

  @POST
  @Path("unbar")
  public Subscriber unbar(@QueryParam("who") @DefaultValue("") String who) {
    return setBarred(who, false);
  }

  private Subscriber setBarred(String who, boolean barred) {
    return row(
        changeable().setBarred(who, barred).orElseThrow(() -> SubscriberResolver.unknown(who)));
  }

  @GET
  @Path("export")
  @Produces(CSV)
  public Response export() {
    return download(builtIn().export(), "subscribers.csv");
  }

  @GET
  @Path("export-with-keys")
  @Produces(CSV)
  public Response exportWithKeys(
      @Context HttpServletRequest request, @Context SecurityContext security) {
    Principal user = security.getUserPrincipal();
    String requester =
        (user == null ? "the API token" : user.getName()) + " at " + request.getRemoteAddr();
    return download(builtIn().exportWithKeys(requester), "subscribers-with-keys.csv");
  }

  private static Response download(String csv, String name) {
    return Response.ok(csv)
        .header(HttpHeaders.CONTENT_DISPOSITION, "attachment; filename=\"" + name + "\"")
        .header(HttpHeaders.CACHE_CONTROL, "no-store")
        .build();
  }

  /** A body that announces too many bytes is refused before any is read. */
  private static ImportReport importUpload(
      Subscribers target, HttpServletRequest request, boolean dryRun) {
    long length = request.getContentLengthLong();
    if (length > SubscriberFile.MAX_BYTES) {
      throw new ClientErrorException(
          SubscriberFile.TOO_LARGE.sentence(), Response.Status.REQUEST_ENTITY_TOO_LARGE);
    }
    if (length >= 0 && length <= SMALL_UPLOAD) {
      return target.importFile(file(request), dryRun);
    }
    awaitLargeUpload();
    try {
      return target.importFile(file(request), dryRun);
    } finally {
      LARGE_UPLOAD.release();
    }
  }

  private static void awaitLargeUpload() {
    try {
      if (LARGE_UPLOAD.tryAcquire(UPLOAD_WAIT_SECONDS, TimeUnit.SECONDS)) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new ServiceUnavailableException(
        "Another large file is being imported, and nothing of this one was. Send it again later.");
  }

  private static byte[] file(HttpServletRequest request) {
    try {
      return request.getInputStream().readNBytes(SubscriberFile.MAX_BYTES + 1);
    } catch (IOException e) {
      throw new BadRequestException(
          "The upload broke off, and nothing was imported. Send it again, with at most 64 MiB.", e);
    }
  }

  private Subscribers changeable() {
    return changeable(subscribers, configuration, runtime);
  }

  /** A change may need an RTR or a PPR, which only a node that runs the HSS can send. */
  static Subscribers changeable(
      Subscribers subscribers, Configuration configuration, RuntimeRegistry runtime) {
    if (subscribers.isBuiltIn() && !configuration.settings().runs(NodeRole.HSS)) {
      throw new ClientErrorException(runtime.lacks(NodeRole.HSS), Response.Status.CONFLICT);
    }
    return builtIn(subscribers, configuration);
  }

  private Subscribers builtIn() {
    return builtIn(subscribers, configuration);
  }

  static Subscribers builtIn(Subscribers subscribers, Configuration configuration) {
    if (!subscribers.isBuiltIn()) {
      throw new ClientErrorException(
          "This server uses the outside HSS "
              + configuration.settings().text(SettingKeys.HSS)
              + ". Manage the subscribers there, or run without the setting hss.",
          Response.Status.CONFLICT);
    }
    return subscribers;
  }

  public static Subscriber row(SubscriberSummary subscriber) {
    return new Subscriber(
        subscriber.imsi().digits(),
        subscriber.msisdn().map(Msisdn::toString).orElse(""),
        subscriber.impi().toString(),
        subscriber.sim().word(),
        subscriber.hasPassword(),
        subscriber.earlyIms(),
        subscriber.bearer().map(Object::toString).orElse(""),
        subscriber.state() == RegistrationState.REGISTERED,
        subscriber.barred());
  }
}
