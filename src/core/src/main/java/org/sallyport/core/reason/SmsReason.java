package org.sallyport.core.reason;

/**
 * Why the SMS centre refuses a message, or gives it up. The status is for a sender of plain text.
 * docs/reasons.md explains each.
 */
public enum SmsReason implements Reason {
  SMS_MALFORMED(400),
  SMS_UNKNOWN_RECIPIENT(404),
  SMS_SENDER_WITHOUT_NUMBER(403),
  SMS_TOO_LONG(413),
  SMS_TOO_MANY(486),
  SMS_UNKNOWN_REPORT(488),
  SMS_NOT_DELIVERED(0);

  private final int status;

  SmsReason(int status) {
    this.status = status;
  }

  @Override
  public int status() {
    return status;
  }
}
