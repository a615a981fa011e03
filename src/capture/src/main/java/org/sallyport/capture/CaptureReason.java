package org.sallyport.capture;

import org.sallyport.core.reason.Reason;

/** What only a capture shows. docs/reasons.md explains each. */
enum CaptureReason implements Reason {
  KEYS_REACHED_PHONE,
  NO_SECURITY_SERVER,
  ANSWER_NOT_PROTECTED,
  RESPONSE_NOT_PROTECTED,
  ESP_UNKNOWN_SPI,
  ESP_WRONG_PORTS,
  FRAGMENTS_LOST,
  ICMP_ERROR,
  RESYNCHRONISATION,
  CHALLENGE_REPEATED,
  SUBSCRIBER_KEYS_DIFFER,
  SIGNALLING_BEARER_REFUSED,
  REGISTER_REFUSED,
  REGISTER_UNANSWERED,
  RESPONSE_NOT_RECEIVED,
  CANNOT_TELL;

  @Override
  public int status() {
    return 0;
  }
}
