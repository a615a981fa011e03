package org.sallyport.state.sms;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.sms.Pdu;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.core.sms.StoredSms;
import org.sallyport.core.sms.StoredSms.Progress;
import org.sallyport.core.sms.StoredSms.State;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.Schema;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.OnBothDatabases;
import org.sallyport.state.testing.StateRows;
import org.sallyport.state.testing.TestDatabase;

@OnBothDatabases
class SmsRowsTest {
  private static final Instant START = Instant.parse("2030-01-07T09:00:00Z");
  private static final Pdu TPDU = Pdu.of(1, 2, 3);

  @Parameter private Engine engine;
  private TestDatabase database;
  private StateRows state;
  private SmsRows rows;

  @BeforeEach
  void open(@TempDir Path data) {
    database = new TestDatabase(engine, data);
    Schema.migrate(database.source());
    state = new StateRows(database);
    rows = new SmsRows(state.unit, KeyFile.load(data, database.source()), Sync.NOT_NEEDED);
  }

  @AfterEach
  void close() {
    state.close();
    database.close();
  }

  @Test
  void onlyOneNodeMovesAMessageOnAndNoneWaitsBeyondItsValidity() {
    rows.add(List.of(message(2), message(1)));
    Progress sent = new Progress(State.SENT, 1, START.plusSeconds(45), "call", "");

    assertThat(rows.move(message(1), sent, List.of())).isTrue();
    assertThat(rows.move(message(1), sent, List.of(message(3)))).isFalse();
    rows.postpone("2", START, START.plusSeconds(500), "away");

    assertThat(rows.pending("2"))
        .map(StoredSms::progress)
        .containsExactly(sent, new Progress(State.WAITING, 0, START.plusSeconds(100), "", "away"));
    assertThat(rows.due(START.plusSeconds(45), 10)).isEmpty();
    assertThat(rows.due(START.plusSeconds(200), 10)).containsExactly("2");
  }

  @Test
  void aBodyOpensOnlyInItsOwnRow() {
    rows.add(List.of(message(1), message(2)));

    database.sql("UPDATE short_message SET id = 5 WHERE id = 2");

    assertThat(rows.pending("2")).map(one -> one.tpdu().get()).containsExactly(TPDU, Pdu.EMPTY);
  }

  @Test
  void endedMessagesGoByAgeAndByNumberAndPendingOnesNever() {
    int count = 2 * SmsRows.MAX_DELETED_AT_ONCE + 500;
    rows.add(LongStream.rangeClosed(1, count).mapToObj(SmsRowsTest::message).toList());
    database.sql(
        "UPDATE short_message SET state = 'DELIVERED', ended_ms = 1, next_try_ms = NULL WHERE id > 1");

    rows.trim(START, count - 1100L);
    assertThat(rows.latest(List.of("1", "2"), Long.MAX_VALUE, count)).hasSize(count - 1100);
    rows.trim(START.plusSeconds(1), count);

    assertThat(rows.latest(List.of(), Long.MAX_VALUE, count))
        .map(StoredSms::id)
        .containsExactly(1L);
  }

  private static StoredSms message(long id) {
    return new StoredSms(
        id,
        "1",
        "2",
        new SmsAddress("+2"),
        0,
        START,
        START.plusSeconds(100),
        () -> TPDU,
        new Progress(State.WAITING, 0, START, "", ""));
  }
}
