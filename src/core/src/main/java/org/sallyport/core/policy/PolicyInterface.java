package org.sallyport.core.policy;

import org.sallyport.core.text.Words;

/** The reference point to a policy function. */
public enum PolicyInterface {
  /** To a PCRF, in 4G. */
  RX,
  /** To a PCF, in 5G. */
  N5;

  public String token() {
    return Words.of(this);
  }
}
