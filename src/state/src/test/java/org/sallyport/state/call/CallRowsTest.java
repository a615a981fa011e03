package org.sallyport.state.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.call.BearerFate;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.call.CallKey;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.call.Dialog;
import org.sallyport.core.call.StoredCall;
import org.sallyport.core.call.StoredLeg;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.StoredPolicySession;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.call.CallRecords.Position;
import org.sallyport.state.store.Schema;
import org.sallyport.state.store.StoreException;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.OnBothDatabases;
import org.sallyport.state.testing.StateRows;
import org.sallyport.state.testing.TestDatabase;

@OnBothDatabases
class CallRowsTest {
  private static final Impi ALICE = new Impi("alice@ims.test");
  private static final Instant START = Instant.parse("2026-01-31T18:00:00Z");
  private static final PolicySessionKey BEARER = PolicySessionKey.random(new Random(1));

  @Parameter private Engine engine;
  private TestDatabase database;
  private StateRows state;
  private CallRecords records;

  @BeforeEach
  void open(@TempDir Path data) {
    database = new TestDatabase(engine, data);
    Schema.migrate(database.source());
    state = new StateRows(database);
    records = new CallRecords(state.unit);
  }

  @AfterEach
  void close() {
    state.close();
    database.close();
  }

  @Test
  void aCallAndItsSessionComeBackToTheirNodeUntilTheyEnd() {
    StoredPolicySession session =
        new StoredPolicySession(
            new PolicySession(
                BEARER,
                PolicyInterface.N5,
                "http://pcf/1",
                Optional.of(ALICE),
                Addresses.parse("2001:db8::2")),
            Optional.empty());
    try (CallRows rows = rows("a")) {
      rows.save(session);
      rows.save(inProgress(1)).join();
    }
    try (CallRows other = rows("b");
        CallRows restarted = rows("a")) {
      assertThat(other.calls()).isEmpty();
      assertThat(other.policySessions()).isEmpty();
      assertThat(restarted.calls()).containsExactly(inProgress(1));
      assertThat(restarted.policySessions()).containsExactly(session);
      assertThat(records.latest(10)).isEmpty();

      restarted.finish(ended(1));
      restarted.delete(BEARER);
    }
    try (CallRows later = rows("a")) {
      assertThat(later.calls()).isEmpty();
      assertThat(later.policySessions()).isEmpty();
    }
    assertThat(records.latest(ALICE, 10)).containsExactly(ended(1));
  }

  @Test
  void moreRecordsThanABatchArePagedInOrderAndTrimmedFromTheOldest() {
    int count = CallRecords.MAX_DELETED_AT_ONCE + CallWriter.MAX_BATCH + 10;
    List<CallRecord> all = IntStream.range(0, count).mapToObj(CallRowsTest::ended).toList();
    try (CallRows rows = rows("a")) {
      all.forEach(rows::finish);
      rows.save(inProgress(count)).join();
    }

    // An odd page ends between two calls of the same millisecond.
    List<CallRecord> paged = new ArrayList<>(records.after(Position.at(START), 499));
    while (paged.size() < count) {
      List<CallRecord> page = records.after(Position.of(paged.get(paged.size() - 1)), 499);
      assertThat(page).isNotEmpty();
      paged.addAll(page);
    }
    assertThat(paged).isEqualTo(all);

    records.trim(START.plusSeconds(600), count);
    assertThat(records.after(Position.at(START), count)).isEqualTo(all.subList(1200, count));
    records.trim(START, 4);
    assertThat(records.latest(count)).hasSameElementsAs(all.subList(count - 3, count));
    try (CallRows restarted = rows("a")) {
      assertThat(restarted.calls()).containsExactly(inProgress(count));
    }
  }

  @Test
  void aWriteThatWasCommittedAndThenFailedIsRepeated() {
    AtomicBoolean fails = new AtomicBoolean(true);
    Sync sync =
        () -> {
          if (fails.getAndSet(false)) {
            throw new StoreException("The disk is full.");
          }
          return Sync.NOT_NEEDED.start();
        };
    try (CallRows rows = new CallRows(state.unit, sync, "a", TimeSource.SYSTEM)) {
      CompletableFuture<Void> saved = rows.save(inProgress(1));

      assertThat(saved).failsWithin(20, TimeUnit.SECONDS);
      rows.finish(ended(1));
    }

    assertThat(records.latest(10)).containsExactly(ended(1));
  }

  private CallRows rows(String node) {
    return new CallRows(state.unit, Sync.NOT_NEEDED, node, TimeSource.SYSTEM);
  }

  private static StoredCall inProgress(int number) {
    Dialog dialog =
        new Dialog(
            "call" + number,
            new Dialog.End("\"Å, \\\"\" <sip:a@ims.test>;tag=1", "sip:a@10.46.0.2:5064", 3),
            new Dialog.End("<tel:+2>;tag=2", "sip:b@192.0.2.9", 0),
            List.of("<sip:scscf.ims.test;lr>", "<sip:as,1@ims.test;lr>"));
    return new StoredCall(
        answered(number),
        List.of(
            new StoredLeg(
                CallSide.CALLER, new FlowToken("ab"), dialog, BEARER, Optional.of(START))));
  }

  /** Two calls end in each second. */
  private static CallRecord ended(int number) {
    return answered(number)
        .ended(
            new CallEnd(
                START.plusSeconds(number / 2),
                Optional.of(CallSide.CALLEE),
                CallEndCause.HUNG_UP,
                "Q.850"));
  }

  private static CallRecord answered(int number) {
    return CallRecord.ofInvite(
            new CallKey("key%05d".formatted(number)),
            "call" + number,
            CallParty.here("tel:+1", Optional.of(ALICE), Addresses.parse("10.46.0.2"))
                .with(BearerFate.GRANTED, ""),
            CallParty.elsewhere("tel:+2"),
            "tel:\0" + "2".repeat(2 * CallRecord.MAX_TEXT),
            false,
            START)
        .answered(START, 200);
  }
}
