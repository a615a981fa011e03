package org.sallyport.core.sms;

import java.time.OffsetDateTime;

/** A TPDU that the centre sends to a phone. */
public sealed interface Downlink {
  /** In both kinds it says that no more messages wait (TS 23.040 9.2.3.2). */
  int NO_MORE_BIT = 0x04;

  Pdu encode();

  static Downlink parse(Pdu tpdu) throws MalformedPduException {
    PduReader in = new PduReader(tpdu);
    int first = in.octet("TP-MTI");
    if ((first & 3) == StatusReport.TYPE) {
      return new StatusReport(
          in.octet("TP-MR"),
          SmsAddress.readTp(in, "TP-RA"),
          TimeStamp.read(in, "TP-SCTS"),
          TimeStamp.read(in, "TP-DT"),
          in.octet("TP-ST"));
    }
    if ((first & 3) != 0) {
      throw new MalformedPduException("it is neither SMS-DELIVER nor SMS-STATUS-REPORT");
    }
    SmsAddress sender = SmsAddress.readTp(in, "TP-OA");
    int protocol = in.octet("TP-PID");
    int coding = in.octet("TP-DCS");
    return new Deliver(
        sender,
        protocol,
        (first & Deliver.REPORT_BIT) != 0,
        TimeStamp.read(in, "TP-SCTS"),
        UserData.read(in, first, coding));
  }

  /**
   * SMS-DELIVER (TS 23.040 9.2.2.1).
   *
   * @param isReported whether the sender will get a status report
   */
  record Deliver(
      SmsAddress sender,
      int protocol,
      boolean isReported,
      OffsetDateTime accepted,
      UserData content)
      implements Downlink {
    /** The SMS-DELIVER-REPORT of an RP-ACK. */
    public static final Pdu REPORT = Pdu.of(0, 0);

    private static final int REPORT_BIT = 0x20;

    @Override
    public Pdu encode() {
      return Pdu.of(NO_MORE_BIT | content.headerBit() | (isReported ? REPORT_BIT : 0))
          .then(
              sender.tp(),
              Pdu.of(protocol, content.coding()),
              TimeStamp.encode(accepted),
              content.encoded());
    }
  }

  /**
   * SMS-STATUS-REPORT (TS 23.040 9.2.2.3).
   *
   * @param status TP-ST (9.2.3.15)
   */
  record StatusReport(
      int reference,
      SmsAddress recipient,
      OffsetDateTime accepted,
      OffsetDateTime finished,
      int status)
      implements Downlink {
    public static final int DELIVERED = 0x00;
    public static final int REMOTE_ERROR = 0x40;
    public static final int EXPIRED = 0x46;

    private static final int TYPE = 0x02;

    @Override
    public Pdu encode() {
      return Pdu.of(TYPE | NO_MORE_BIT, reference)
          .then(
              recipient.tp(),
              TimeStamp.encode(accepted),
              TimeStamp.encode(finished),
              Pdu.of(status));
    }
  }
}
