package org.sallyport.core.sms;

import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One TPDU on its way to a phone, or the record of one.
 *
 * @param id larger for a later one
 * @param sender digits or a name; empty for a status report
 * @param recipient the subscriber's digits
 * @param dialled what the sender called the recipient
 * @param reference tells a repeated submission from a new one
 */
public record StoredSms(
    long id,
    String sender,
    String recipient,
    SmsAddress dialled,
    int reference,
    Instant submitted,
    Instant validUntil,
    Supplier<Pdu> tpdu,
    Progress progress) {

  public enum State {
    WAITING,
    /** The phone's report is awaited. */
    SENT,
    DELIVERED,
    EXPIRED,
    FAILED;

    public boolean isPending() {
      return this == WAITING || this == SENT;
    }
  }

  /**
   * @param at when it is next looked at; or when it ended
   * @param callId of the latest attempt
   * @param detail why it waits, or why it failed
   */
  public record Progress(State state, int attempts, Instant at, String callId, String detail) {
    public Progress to(State next, Instant when, String why) {
      return new Progress(next, attempts, when, callId, why);
    }
  }

  /** Empty if the stored octets are damaged. */
  public Optional<Downlink> content() {
    try {
      return Optional.of(Downlink.parse(tpdu.get()));
    } catch (MalformedPduException damaged) {
      return Optional.empty();
    }
  }

  /** Empty for a status report too. */
  public Optional<Downlink.Deliver> message() {
    return content().filter(Downlink.Deliver.class::isInstance).map(Downlink.Deliver.class::cast);
  }

  /** The same in every attempt, so that a late report still fits. */
  public int rpReference() {
    return (int) (id & 0xFF);
  }

  public StoredSms with(Progress next) {
    return new StoredSms(
        id, sender, recipient, dialled, reference, submitted, validUntil, tpdu, next);
  }
}
