package org.sallyport.management.console;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Instant;
import java.util.List;
import org.sallyport.api.Call;
import org.sallyport.core.call.CallRecord;
import org.sallyport.management.calls.Calls;
import org.sallyport.subsystem.link.Page;
import org.sallyport.subsystem.link.Query;
import org.sallyport.subsystem.link.RunningCore;

/** The calls and their records, as the console's rows. */
@ApplicationScoped
class ConsoleCalls {
  @Inject private Calls calls;

  Page<RunningCore.CallRow> inProgress(Query query) {
    List<CallRecord> all = calls.inProgress(query.who());
    return new Page<>(
        all.size(), rows(all.stream().skip(query.offset()).limit(query.limit()).toList()));
  }

  List<RunningCore.CallRow> latestRecords(int limit) {
    return rows(calls.records().latest(limit));
  }

  /** Gives their ids. */
  List<String> end(String who) {
    return calls.end(who).stream().map(call -> call.key().text()).toList();
  }

  private static List<RunningCore.CallRow> rows(List<CallRecord> records) {
    Instant now = Instant.now();
    return records.stream().map(record -> row(Call.of(record, now))).toList();
  }

  private static RunningCore.CallRow row(Call call) {
    return new RunningCore.CallRow(
        call.id(),
        call.state(),
        call.caller().identity(),
        call.dialled(),
        call.destination(),
        call.nextHop(),
        call.started(),
        call.answered(),
        call.ended(),
        call.seconds(),
        call.status(),
        call.endedBy(),
        call.cause(),
        call.detail(),
        call.caller().bearer(),
        call.callee().bearer());
  }
}
