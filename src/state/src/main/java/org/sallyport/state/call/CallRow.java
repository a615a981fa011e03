package org.sallyport.state.call;

import jakarta.persistence.AttributeOverride;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.call.CallKey;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.call.StoredCall;

/** An answered call that is in progress, or the record of one that has ended. */
@Entity
@Table(name = "call_record")
public class CallRow {
  @Id
  @Column(name = "call_key")
  private String callKey;

  @SuppressWarnings("UnusedVariable") // Queries select by it.
  private String node;

  @Column(name = "call_id")
  private String callId;

  @Embedded
  @AttributeOverride(name = "identity", column = @Column(name = "caller_identity"))
  @AttributeOverride(name = "impi", column = @Column(name = "caller_impi"))
  @AttributeOverride(name = "address", column = @Column(name = "caller_address"))
  @AttributeOverride(name = "bearer", column = @Column(name = "caller_bearer"))
  @AttributeOverride(name = "bearerDetail", column = @Column(name = "caller_bearer_detail"))
  private PartyColumns caller;

  @Embedded
  @AttributeOverride(name = "identity", column = @Column(name = "callee_identity"))
  @AttributeOverride(name = "impi", column = @Column(name = "callee_impi"))
  @AttributeOverride(name = "address", column = @Column(name = "callee_address"))
  @AttributeOverride(name = "bearer", column = @Column(name = "callee_bearer"))
  @AttributeOverride(name = "bearerDetail", column = @Column(name = "callee_bearer_detail"))
  private PartyColumns callee;

  private String dialled;
  private String destination;

  @Column(name = "next_hop")
  private String nextHop;

  private boolean emergency;

  @Column(name = "started_ms")
  private long startedMs;

  private boolean alerted;

  @Column(name = "answered_ms")
  private @Nullable Long answeredMs;

  private int status;

  @Column(name = "ended_ms")
  private @Nullable Long endedMs;

  @Enumerated(EnumType.STRING)
  @Column(name = "ended_by")
  private @Nullable CallSide endedBy;

  @Enumerated(EnumType.STRING)
  @Column(name = "end_cause")
  private @Nullable CallEndCause endCause;

  @Column(name = "end_detail")
  private @Nullable String endDetail;

  @ElementCollection
  @CollectionTable(name = "call_leg", joinColumns = @JoinColumn(name = "call_key"))
  @OrderColumn(name = "place")
  private List<LegColumns> legs;

  protected CallRow() {}

  CallRow(String node, StoredCall call) {
    CallRecord record = call.record();
    this.node = node;
    callKey = record.key().text();
    callId = record.callId();
    caller = new PartyColumns(record.caller());
    callee = new PartyColumns(record.callee());
    dialled = record.dialled();
    destination = record.destination();
    nextHop = record.nextHop();
    emergency = record.emergency();
    startedMs = record.started().toEpochMilli();
    alerted = record.alerted();
    answeredMs = record.answered().map(Instant::toEpochMilli).orElse(null);
    status = record.status();
    endedMs = record.end().map(end -> end.at().toEpochMilli()).orElse(null);
    endedBy = record.end().flatMap(CallEnd::by).orElse(null);
    endCause = record.end().map(CallEnd::cause).orElse(null);
    endDetail = record.end().map(CallEnd::detail).orElse(null);
    legs =
        call.legs().stream().map(LegColumns::new).collect(Collectors.toCollection(ArrayList::new));
  }

  StoredCall read() {
    return new StoredCall(record(), legs.stream().map(LegColumns::read).toList());
  }

  CallRecord record() {
    return new CallRecord(
        new CallKey(callKey),
        callId,
        caller.read(),
        callee.read(),
        dialled,
        destination,
        nextHop,
        emergency,
        Instant.ofEpochMilli(startedMs),
        alerted,
        Optional.ofNullable(answeredMs).map(Instant::ofEpochMilli),
        status,
        Optional.ofNullable(endedMs)
            .map(
                at ->
                    new CallEnd(
                        Instant.ofEpochMilli(at),
                        Optional.ofNullable(endedBy),
                        Objects.requireNonNull(endCause),
                        Objects.requireNonNull(endDetail))));
  }
}
