package org.sallyport.state.sms;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.sms.Pdu;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.core.sms.StoredSms;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.StoreException;

/** One short message. Its TPDU is sealed. */
@Entity
@Table(name = "short_message")
public class SmsRow {
  @Id private long id;
  private String sender;
  private String recipient;
  private String dialled;

  @Column(name = "sender_reference")
  private int reference;

  @Column(name = "submitted_ms")
  private long submittedMs;

  @Column(name = "valid_until_ms")
  private long validUntilMs;

  @Column(name = "sealed_tpdu")
  private byte[] sealedTpdu;

  private String state;
  private int attempts;

  @Column(name = "next_try_ms")
  private @Nullable Long nextTryMs;

  @Column(name = "ended_ms")
  private @Nullable Long endedMs;

  @Column(name = "call_id")
  private String callId;

  private String detail;

  protected SmsRow() {}

  /** For one that is pending. */
  SmsRow(StoredSms message, Sealer sealer) {
    id = message.id();
    sender = message.sender();
    recipient = message.recipient();
    dialled = message.dialled().text();
    reference = message.reference();
    submittedMs = message.submitted().toEpochMilli();
    validUntilMs = message.validUntil().toEpochMilli();
    sealedTpdu = sealer.seal(message.tpdu().get().octets(), label());
    state = message.progress().state().name();
    attempts = message.progress().attempts();
    nextTryMs = message.progress().at().toEpochMilli();
    callId = message.progress().callId();
    detail = message.progress().detail();
  }

  StoredSms read(Sealer sealer) {
    Instant at =
        Instant.ofEpochMilli(Objects.requireNonNull(nextTryMs == null ? endedMs : nextTryMs));
    return new StoredSms(
        id,
        sender,
        recipient,
        new SmsAddress(dialled),
        reference,
        Instant.ofEpochMilli(submittedMs),
        Instant.ofEpochMilli(validUntilMs),
        () -> open(sealer),
        new StoredSms.Progress(StoredSms.State.valueOf(state), attempts, at, callId, detail));
  }

  /** A damaged row fails by itself, and must not block its recipient's queue. */
  private Pdu open(Sealer sealer) {
    try {
      return new Pdu(sealer.open(sealedTpdu, label()));
    } catch (StoreException damaged) {
      return Pdu.EMPTY;
    }
  }

  private String label() {
    return "short_message/" + id + "/" + recipient;
  }
}
