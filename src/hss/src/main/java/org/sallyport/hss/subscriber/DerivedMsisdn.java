package org.sallyport.hss.subscriber;

import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;

/**
 * The MSISDN of a subscriber whose file gives nothing that others could call. It follows from the
 * IMSI alone, so every import and the test phone agree on it. No country has the code 999.
 */
public final class DerivedMsisdn {
  public static final String RULE = "+999 and the last 12 digits of its IMSI";

  private static final int MCC_DIGITS = 3;

  private DerivedMsisdn() {}

  public static Msisdn of(Imsi imsi) {
    return new Msisdn("999" + imsi.digits().substring(MCC_DIGITS));
  }
}
