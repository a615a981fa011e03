package org.sallyport.core.sms;

import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * SMS-SUBMIT (TS 23.040 9.2.2.2).
 *
 * @param reference TP-MR, which a phone keeps when it sends a message again
 * @param validity TP-VP; empty if the phone leaves it to the centre
 */
public record SmsSubmit(
    int reference,
    SmsAddress destination,
    int protocol,
    boolean wantsReport,
    Optional<Duration> validity,
    UserData content) {
  private static final int TYPE = 0x01;
  private static final int REPORT_BIT = 0x20;
  private static final int FORMAT = 0x18;
  private static final int RELATIVE = 0x10;
  private static final int ENHANCED = 0x08;

  /**
   * @param now from which an absolute validity is counted
   */
  public static SmsSubmit parse(Pdu tpdu, Instant now) throws MalformedPduException {
    PduReader in = new PduReader(tpdu);
    int first = in.octet("TP-MTI");
    if ((first & 3) != TYPE) {
      throw new MalformedPduException("it is no SMS-SUBMIT");
    }
    int reference = in.octet("TP-MR");
    SmsAddress destination = SmsAddress.readTp(in, "TP-DA");
    int protocol = in.octet("TP-PID");
    int coding = in.octet("TP-DCS");
    Optional<Duration> validity =
        switch (first & FORMAT) {
          case RELATIVE -> Optional.of(relative(in.octet("TP-VP")));
          case ENHANCED -> enhanced(in.take(TimeStamp.OCTETS, "TP-VP"));
          case FORMAT ->
              Optional.of(Duration.between(now, TimeStamp.read(in, "TP-VP").toInstant()));
          default -> Optional.empty();
        };
    return new SmsSubmit(
        reference,
        destination,
        protocol,
        (first & REPORT_BIT) != 0,
        validity,
        UserData.read(in, first, coding));
  }

  /** 9.2.3.12.1. */
  private static Duration relative(int value) {
    if (value <= 143) {
      return Duration.ofMinutes(5L * (value + 1));
    }
    if (value <= 167) {
      return Duration.ofHours(12).plusMinutes(30L * (value - 143));
    }
    return Duration.ofDays(value <= 196 ? value - 166 : 7L * (value - 192));
  }

  /** 9.2.3.12.3. */
  private static Optional<Duration> enhanced(Pdu field) {
    return switch (field.at(0) & 0x87) {
      case 1 -> Optional.of(relative(field.at(1)));
      case 2 -> Optional.of(Duration.ofSeconds(field.at(1)));
      case 3 ->
          Optional.of(
              Duration.ofHours(TimeStamp.decimal(field.at(1)))
                  .plusMinutes(TimeStamp.decimal(field.at(2)))
                  .plusSeconds(TimeStamp.decimal(field.at(3))));
      default -> Optional.empty();
    };
  }

  /** The validity is rounded up to one that a single octet can give. */
  public Pdu encode() {
    Pdu period =
        validity
            .map(
                wanted ->
                    Pdu.of(
                        IntStream.range(0, 256)
                            .filter(value -> relative(value).compareTo(wanted) >= 0)
                            .findFirst()
                            .orElse(255)))
            .orElse(Pdu.EMPTY);
    int first =
        TYPE
            | content.headerBit()
            | (wantsReport ? REPORT_BIT : 0)
            | (validity.isPresent() ? RELATIVE : 0);
    return Pdu.of(first, reference)
        .then(destination.tp(), Pdu.of(protocol, content.coding()), period, content.encoded());
  }

  /** The SMS-SUBMIT-REPORT of an RP-ACK (9.2.2.2a). */
  public static Pdu report(OffsetDateTime accepted) {
    return Pdu.of(TYPE, 0).then(TimeStamp.encode(accepted));
  }
}
