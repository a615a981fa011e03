package org.sallyport.ipsec.linux;

/** RFC 1071. */
public final class InternetChecksum {
  private InternetChecksum() {}

  /** From the sum of 16-bit words. */
  public static short of(int sum) {
    int folded = (sum & 0xFFFF) + (sum >>> 16);
    return (short) ~(folded + (folded >>> 16));
  }
}
