package org.sallyport.core.identity;

import org.sallyport.core.text.Digits;

/** A telephone number in international form, without its plus sign. */
public record Msisdn(String digits) {

  public Msisdn {
    if (!Digits.are(digits, 15)) {
      throw new IllegalArgumentException("an MSISDN is 1 to 15 digits");
    }
  }

  /** Reads digits with or without a leading plus sign. */
  public static Msisdn parse(String text) {
    return new Msisdn(text.startsWith("+") ? text.substring(1) : text);
  }

  public Impu sipImpu(String domain) {
    return new Impu("sip:+" + digits + "@" + domain);
  }

  public Impu telImpu() {
    return new Impu("tel:+" + digits);
  }

  @Override
  public String toString() {
    return "+" + digits;
  }
}
