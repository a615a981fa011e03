package org.sallyport.core.sms;

/**
 * A number or a short name (TS 23.040 9.1.2.5; TS 24.011 8.2.5.1).
 *
 * @param text digits, with a plus sign if they are international; or else a name
 */
public record SmsAddress(String text) {
  public static final SmsAddress NONE = new SmsAddress("");

  private static final int UNKNOWN = 0x81;
  private static final int INTERNATIONAL = 0x91;
  private static final int ALPHANUMERIC = 0xD0;
  private static final int TYPE_OF_NUMBER = 0x70;
  private static final int MAX_DIGITS = 20;
  private static final int MAX_NAME = 11;
  private static final String KEYS = "0123456789*#abc";

  /**
   * @throws IllegalArgumentException unless an SMS can carry it
   */
  public static SmsAddress parse(String text) {
    SmsAddress address = new SmsAddress(text);
    if (!text.matches("\\+?[0-9]{1,20}")
        && GsmAlphabet.septets(text)
            .filter(name -> name.length <= MAX_NAME && !address.isNumber())
            .isEmpty()) {
      throw new IllegalArgumentException("use up to 20 digits, or a name of up to 11 letters");
    }
    return address;
  }

  public boolean isNumber() {
    return text.matches("\\+?[0-9*#]*");
  }

  public String digits() {
    return text.startsWith("+") ? text.substring(1) : text;
  }

  /** Its length counts digits. */
  Pdu tp() {
    if (isNumber()) {
      return Pdu.of(digits().length()).then(bcd());
    }
    int[] name = GsmAlphabet.septets(text).orElseThrow();
    return Pdu.of((name.length * 7 + 3) / 4, ALPHANUMERIC).then(new Pdu(GsmAlphabet.pack(name, 0)));
  }

  /** Its length counts octets. */
  Pdu rp() {
    return (text.isEmpty() ? Pdu.EMPTY : bcd()).withLength();
  }

  static SmsAddress readTp(PduReader in, String field) throws MalformedPduException {
    int nibbles = in.octet(field);
    int type = in.octet(field);
    if (nibbles > MAX_DIGITS) {
      throw new MalformedPduException(field + " has more than " + MAX_DIGITS + " digits");
    }
    Pdu value = in.take((nibbles + 1) / 2, field);
    return (type & TYPE_OF_NUMBER) == (ALPHANUMERIC & TYPE_OF_NUMBER)
        ? new SmsAddress(GsmAlphabet.unpack(value, 0, nibbles * 4 / 7))
        : number(type, value, 0, nibbles);
  }

  /** Lab SIMs hold anything as their centre's address, so it takes any content. */
  static SmsAddress readRp(PduReader in, String field) throws MalformedPduException {
    Pdu value = in.withLength(field);
    return value.length() == 0 ? NONE : number(value.at(0), value, 1, (value.length() - 1) * 2);
  }

  private static SmsAddress number(int type, Pdu value, int from, int nibbles) {
    StringBuilder text =
        new StringBuilder((type & TYPE_OF_NUMBER) == (INTERNATIONAL & TYPE_OF_NUMBER) ? "+" : "");
    for (int i = 0; i < nibbles; i++) {
      int nibble = (value.at(from + i / 2) >> (i % 2 * 4)) & 0xF;
      if (nibble < KEYS.length()) {
        text.append(KEYS.charAt(nibble));
      }
    }
    return new SmsAddress(text.toString());
  }

  private Pdu bcd() {
    String digits = digits();
    byte[] octets = new byte[1 + (digits.length() + 1) / 2];
    octets[0] = (byte) (text.startsWith("+") ? INTERNATIONAL : UNKNOWN);
    for (int i = 0; i < digits.length(); i += 2) {
      int high = i + 1 < digits.length() ? KEYS.indexOf(digits.charAt(i + 1)) : 0xF;
      octets[1 + i / 2] = (byte) (high << 4 | KEYS.indexOf(digits.charAt(i)));
    }
    return new Pdu(octets);
  }

  @Override
  public String toString() {
    return text;
  }
}
