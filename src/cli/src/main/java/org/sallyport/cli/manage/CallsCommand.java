package org.sallyport.cli.manage;

import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.api.Call;
import org.sallyport.api.CallCsv;
import org.sallyport.api.Json;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.Failure;
import org.sallyport.cli.api.ManagementApi;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport calls}. */
@Command(name = "calls", description = "Lists calls, ends them, and prints their records.")
public final class CallsCommand {
  private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss");

  @Command(name = "list", description = "Lists the calls in progress, newest first.")
  void list(@Mixin DataOption data, @Mixin Listing listing) {
    List<Call> calls = data.api().calls();
    listing.print(calls, () -> calls.isEmpty() ? "No call is in progress.\n" : table(calls));
  }

  @Command(name = "end", description = "Releases a call, or all the calls of a party.")
  void end(
      @Mixin DataOption data,
      @Mixin Listing listing,
      @Parameters(
              paramLabel = "WHO",
              description = "A call's id, or a party's number, IMSI, IMPI or address.")
          String who) {
    List<Call> calls = data.api().endCalls(who);
    listing.print(
        calls,
        () ->
            calls.stream()
                .map(
                    call ->
                        "The call from "
                            + call.caller().identity()
                            + " to "
                            + call.destination()
                            + " is ended.")
                .map(line -> Terminal.safe(line) + "\n")
                .collect(Collectors.joining()));
  }

  @Command(name = "records", description = "Prints the records of ended calls, oldest first.")
  void records(
      @Mixin DataOption data,
      @Mixin Listing listing,
      @Option(
              names = "--since",
              paramLabel = "TIME",
              converter = SinceTime.class,
              description =
                  "Only calls that ended since then: 30m, 2h, 7d, 2026-01-31 or '2026-01-31 18:00'.")
          Optional<Instant> since,
      @Option(names = "--csv", description = "Prints CSV.") boolean csv) {
    if (csv && listing.isJson()) {
      throw new Failure("Give either --csv or --json.");
    }
    // There may be a million, so each page is printed as it comes.
    ManagementApi api = data.api();
    List<Call> page = api.callRecords(since.orElse(Instant.EPOCH), "");
    if (page.isEmpty() && !csv) {
      listing.print(
          page, () -> "There are no call records" + (since.isPresent() ? " since then.\n" : ".\n"));
      return;
    }
    System.out.print(csv ? CallCsv.HEADER : "");
    for (String before = "[\n"; !page.isEmpty(); before = ",\n") {
      if (listing.isJson()) {
        System.out.print(
            page.stream()
                .map(call -> "  " + Terminal.safeJson(Json.write(call)))
                .collect(Collectors.joining(",\n", before, "")));
      } else {
        System.out.print(
            csv ? page.stream().map(CallCsv::line).collect(Collectors.joining()) : table(page));
      }
      Call last = page.get(page.size() - 1);
      page = api.callRecords(Instant.parse(last.ended()), last.id());
    }
    System.out.print(listing.isJson() ? "\n]\n" : "");
  }

  /** Its calls are either all in progress or all ended. */
  private static String table(List<Call> calls) {
    boolean ended = !calls.get(0).ended().isEmpty();
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "STARTED", "CALLER", "CALLEE", "SECONDS", ended ? "END" : "STATE", "BEARERS", "ID"));
    for (Call call : calls) {
      rows.add(
          List.of(
              TIME.format(Instant.parse(call.started()).atZone(ZoneId.systemDefault())),
              call.caller().identity(),
              call.destination(),
              call.answered().isEmpty() ? "-" : Long.toString(call.seconds()),
              ended ? end(call) : call.state(),
              call.caller().bearer() + "/" + call.callee().bearer(),
              call.id()));
    }
    return Terminal.table(rows);
  }

  private static String end(Call call) {
    return call.cause()
        + (call.cause().equals("failed") ? " " + call.status() : "")
        + " ("
        + call.endedBy()
        + ")";
  }
}
