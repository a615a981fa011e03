package org.sallyport.api;

import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Call records as CSV (RFC 4180), which a spreadsheet shows as text and never runs. */
public final class CallCsv {
  public static final String HEADER =
      "id,started,answered,ended,seconds,caller,caller_impi,caller_address,dialled,destination,"
          + "next_hop,callee,callee_impi,callee_address,emergency,status,ended_by,cause,detail,"
          + "caller_bearer,caller_bearer_detail,callee_bearer,callee_bearer_detail,call_id\r\n";

  /** A spreadsheet may also split a cell at a semicolon, and take what follows for a formula. */
  private static final Pattern FORMULA = Pattern.compile("(^|[;,])(?=[\\s\"]*[=+@-])");

  private CallCsv() {}

  public static String line(Call call) {
    return Stream.of(
            call.id(),
            call.started(),
            call.answered(),
            call.ended(),
            Long.toString(call.seconds()),
            call.caller().identity(),
            call.caller().impi(),
            call.caller().address(),
            call.dialled(),
            call.destination(),
            call.nextHop(),
            call.callee().identity(),
            call.callee().impi(),
            call.callee().address(),
            call.emergency() ? "yes" : "no",
            Integer.toString(call.status()),
            call.endedBy(),
            call.cause(),
            call.detail(),
            call.caller().bearer(),
            call.caller().bearerDetail(),
            call.callee().bearer(),
            call.callee().bearerDetail(),
            call.callId())
        .map(CallCsv::cell)
        .collect(Collectors.joining(",", "", "\r\n"));
  }

  private static String cell(String text) {
    String inert = FORMULA.matcher(Terminal.safe(text)).replaceAll("$1'");
    return inert.chars().anyMatch(c -> c == '"' || c == ',' || c == ';')
        ? '"' + inert.replace("\"", "\"\"") + '"'
        : inert;
  }
}
