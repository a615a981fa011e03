package org.sallyport.sip.message;

import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;

/** How large a message may be. docs/limits.md says what real phones need. */
public final class MessageLimits {
  /** In octets. A phone's largest, an INVITE with video, has about 5,000. */
  public static final int MAX_SIZE = 32 * 1024;

  public static final int MAX_FIELDS = 200;

  /** It is kept with a challenge, so before its sender has proved anything. */
  public static final int MAX_CALL_ID = 512;

  private MessageLimits() {}

  public static void check(SipMessage message) throws Refusal {
    if (message.size() > MAX_SIZE) {
      throw tooLarge();
    }
    if (message.fields().size() > MAX_FIELDS) {
      throw new Refusal(
          SipReason.MESSAGE_TOO_LARGE,
          "The message has more than " + MAX_FIELDS + " header lines.");
    }
    if (message.callId().length() > MAX_CALL_ID) {
      throw new Refusal(
          SipReason.MESSAGE_TOO_LARGE, "The Call-ID has more than " + MAX_CALL_ID + " characters.");
    }
  }

  public static Refusal tooLarge() {
    return new Refusal(
        SipReason.MESSAGE_TOO_LARGE, "The message has more than " + MAX_SIZE + " octets.");
  }
}
