package org.sallyport.management.calls;

import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import org.sallyport.api.Call;
import org.sallyport.api.CallCsv;
import org.sallyport.core.call.CallRecord;
import org.sallyport.management.QueryNumber;
import org.sallyport.state.call.CallRecords;

/** The calls of this P-CSCF, and the call records of all nodes. */
@Path("calls")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class CallsResource {
  private static final int EXPORT_PAGE = 2000;

  @Inject private Calls calls;

  /** One page of those in progress, newest first. */
  @GET
  public Response list(
      @QueryParam("who") @DefaultValue("") String who,
      @QueryParam("offset") @DefaultValue("0") String offset,
      @QueryParam("limit") @DefaultValue("10000000") String limit) {
    List<CallRecord> all = calls.inProgress(who);
    List<CallRecord> page =
        all.stream()
            .skip(QueryNumber.of("offset", offset, 0, Integer.MAX_VALUE))
            .limit(QueryNumber.of("limit", limit, 1, Integer.MAX_VALUE))
            .toList();
    return Response.ok(rows(page)).header("X-Total-Count", all.size()).build();
  }

  @POST
  @Path("end")
  public List<Call> end(@QueryParam("who") @DefaultValue("") String who) {
    return rows(calls.end(who));
  }

  /** One page in the order of their ends. The next begins with the last one's end and id. */
  @GET
  @Path("records")
  public List<Call> records(
      @QueryParam("since") @DefaultValue("") String since,
      @QueryParam("after") @DefaultValue("") String after,
      @QueryParam("limit") @DefaultValue("1000") String limit) {
    return rows(calls.records().after(position(since, after), pageSize(limit)));
  }

  @GET
  @Path("records/latest")
  public List<Call> latest(@QueryParam("limit") @DefaultValue("100") String limit) {
    return rows(calls.records().latest(pageSize(limit)));
  }

  @GET
  @Path("records/export")
  @Produces("text/csv;charset=UTF-8")
  public Response export(@QueryParam("since") @DefaultValue("") String since) {
    CallRecords records = calls.records();
    // Read now, so that a database that is away gives an error and not an empty file.
    List<CallRecord> first = records.after(position(since, ""), EXPORT_PAGE);
    StreamingOutput csv =
        out -> {
          out.write(CallCsv.HEADER.getBytes(StandardCharsets.UTF_8));
          for (List<CallRecord> page = first;
              !page.isEmpty();
              page =
                  records.after(CallRecords.Position.of(page.get(page.size() - 1)), EXPORT_PAGE)) {
            for (Call call : rows(page)) {
              out.write(CallCsv.line(call).getBytes(StandardCharsets.UTF_8));
            }
          }
        };
    return Response.ok(csv)
        .header(HttpHeaders.CONTENT_DISPOSITION, "attachment; filename=\"calls.csv\"")
        .header(HttpHeaders.CACHE_CONTROL, "no-store")
        .build();
  }

  private static int pageSize(String limit) {
    return QueryNumber.of("limit", limit, 1, CallRecords.MAX_PAGE);
  }

  private static CallRecords.Position position(String since, String after) {
    try {
      return new CallRecords.Position(
          since.isEmpty() ? 0 : Instant.parse(since).toEpochMilli(), after);
    } catch (DateTimeParseException | ArithmeticException e) {
      throw new BadRequestException("Give since as a time such as 2026-01-31T18:00:00Z.", e);
    }
  }

  private static List<Call> rows(List<CallRecord> records) {
    Instant now = Instant.now();
    return records.stream().map(call -> Call.of(call, now)).toList();
  }
}
