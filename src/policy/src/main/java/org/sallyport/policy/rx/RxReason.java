package org.sallyport.policy.rx;

import org.sallyport.core.reason.Reason;

/** Why a Diameter message or connection on Rx was refused. */
enum RxReason implements Reason {
  RX_MALFORMED,
  RX_OVERLOAD;

  @Override
  public int status() {
    return 0;
  }
}
