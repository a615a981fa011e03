package org.sallyport.core.call;

import org.sallyport.core.text.Words;

/** What became of a phone's bearer. */
public enum BearerFate {
  /** None was asked for: there is no policy function, no SDP answer yet, or no phone of ours. */
  NONE,
  /** In a record of an ended call, it has been given back. */
  GRANTED,
  /** The policy function knows no connection with the phone's address. */
  UNKNOWN_ADDRESS,
  /** The subscriber lacks a PCC rule for it. */
  NOT_AUTHORIZED,
  /** The policy function failed it for another reason. */
  REFUSED,
  /** The policy function was absent or silent. */
  UNANSWERED,
  /** The SDP gave nothing that we may ask for. */
  UNUSABLE_SDP,
  /** It was granted, and then the network took it away. */
  LOST;

  public String token() {
    return Words.of(this);
  }
}
