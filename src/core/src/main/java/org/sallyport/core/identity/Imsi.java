package org.sallyport.core.identity;

import org.sallyport.core.text.Digits;

/** International mobile subscriber identity (TS 23.003 2.2). */
public record Imsi(String digits) {

  public Imsi {
    if (digits.length() < 6 || !Digits.are(digits, 15)) {
      throw new IllegalArgumentException("an IMSI is 6 to 15 digits");
    }
  }

  /** The home domain of TS 23.003 13.2. An IMSI does not show how long its MNC is. */
  public String homeDomain(int mncDigits) {
    if (mncDigits != 2 && mncDigits != 3) {
      throw new IllegalArgumentException("an MNC has 2 or 3 digits");
    }
    String mnc = (mncDigits == 2 ? "0" : "") + digits.substring(3, 3 + mncDigits);
    return "ims.mnc" + mnc + ".mcc" + digits.substring(0, 3) + ".3gppnetwork.org";
  }

  /** TS 23.003 13.3. */
  public Impi impi(String domain) {
    return new Impi(digits + "@" + domain);
  }

  /** TS 23.003 13.4B: good for registering only, and so barred. */
  public Impu temporaryImpu(String domain) {
    return new Impu("sip:" + digits + "@" + domain);
  }

  @Override
  public String toString() {
    return digits;
  }
}
