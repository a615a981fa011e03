package org.sallyport.core.sms;

/**
 * The body of a MESSAGE that carries SMS (TS 24.011 7.3).
 *
 * @param centre in RP-DATA, the address that is not the phone's
 * @param cause in RP-ERROR
 */
public record RpMessage(
    Type type, boolean isToPhone, int reference, SmsAddress centre, int cause, Pdu tpdu) {
  public static final String CONTENT_TYPE = "application/vnd.3gpp.sms";

  /** The Contact parameter of a phone that takes them (TS 24.341 5.3.2.2). */
  public static final String FEATURE_TAG = "+g.3gpp.smsip";

  // TS 24.011 table 8.4.
  public static final int UNASSIGNED_NUMBER = 1;
  public static final int MEMORY_FULL = 22;
  public static final int TEMPORARY_FAILURE = 41;
  public static final int CONGESTION = 42;
  public static final int NOT_SUBSCRIBED = 50;
  public static final int INVALID_CONTENT = 96;
  public static final int UNKNOWN_TYPE = 97;

  private static final int USER_DATA = 0x41;

  /** In the order of their codes. SMMA says that the phone has memory again. */
  public enum Type {
    DATA(0),
    ACK(2),
    ERROR(4),
    SMMA(6);

    private final int code;

    Type(int code) {
      this.code = code;
    }
  }

  public static RpMessage data(boolean isToPhone, int reference, SmsAddress centre, Pdu tpdu) {
    return new RpMessage(Type.DATA, isToPhone, reference, centre, 0, tpdu);
  }

  public static RpMessage ack(boolean isToPhone, int reference, Pdu report) {
    return new RpMessage(Type.ACK, isToPhone, reference, SmsAddress.NONE, 0, report);
  }

  public static RpMessage error(boolean isToPhone, int reference, int cause) {
    return new RpMessage(Type.ERROR, isToPhone, reference, SmsAddress.NONE, cause, Pdu.EMPTY);
  }

  public static RpMessage memoryAvailable(int reference) {
    return new RpMessage(Type.SMMA, false, reference, SmsAddress.NONE, 0, Pdu.EMPTY);
  }

  public static RpMessage parse(Pdu body) throws MalformedPduException {
    PduReader in = new PduReader(body);
    int code = in.octet("RP-MTI") & 7;
    int reference = in.octet("RP-MR");
    boolean isToPhone = code % 2 == 1;
    if (code < Type.ACK.code) {
      SmsAddress from = SmsAddress.readRp(in, "RP-OA");
      SmsAddress to = SmsAddress.readRp(in, "RP-DA");
      return data(isToPhone, reference, isToPhone ? from : to, in.withLength("RP-User-Data"));
    }
    if (code < Type.ERROR.code) {
      boolean hasReport = in.hasMore() && in.octet("RP-User-Data") == USER_DATA;
      return ack(isToPhone, reference, hasReport ? in.withLength("RP-User-Data") : Pdu.EMPTY);
    }
    if (code < Type.SMMA.code) {
      return error(
          isToPhone, reference, new PduReader(in.withLength("RP-Cause")).octet("RP-Cause") & 0x7F);
    }
    if (isToPhone) {
      throw new MalformedPduException("RP-MTI is reserved");
    }
    return memoryAvailable(reference);
  }

  public Pdu encode() {
    Pdu start = Pdu.of(type.code + (isToPhone ? 1 : 0), reference);
    return switch (type) {
      case DATA ->
          start.then(
              (isToPhone ? centre : SmsAddress.NONE).rp(),
              (isToPhone ? SmsAddress.NONE : centre).rp(),
              tpdu.withLength());
      case ACK -> tpdu.length() == 0 ? start : start.then(Pdu.of(USER_DATA), tpdu.withLength());
      case ERROR -> start.then(Pdu.of(1, cause));
      case SMMA -> start;
    };
  }
}
