package org.sallyport.core.sms;

import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.stream.IntStream;

/** TP-SCTS (TS 23.040 9.2.3.11). */
final class TimeStamp {
  static final int OCTETS = 7;

  private static final int CENTURY = 2000;
  private static final int WEST = 0x08;
  private static final int QUARTER_SECONDS = 900;

  private TimeStamp() {}

  static Pdu encode(OffsetDateTime time) {
    int quarters = time.getOffset().getTotalSeconds() / QUARTER_SECONDS;
    int[] octets =
        IntStream.of(
                time.getYear() % 100,
                time.getMonthValue(),
                time.getDayOfMonth(),
                time.getHour(),
                time.getMinute(),
                time.getSecond(),
                Math.abs(quarters))
            .map(value -> (value % 10) << 4 | (value / 10))
            .toArray();
    octets[OCTETS - 1] |= quarters < 0 ? WEST : 0;
    return Pdu.of(octets);
  }

  static OffsetDateTime read(PduReader in, String field) throws MalformedPduException {
    Pdu stamp = in.take(OCTETS, field);
    int zone = stamp.at(OCTETS - 1);
    try {
      return OffsetDateTime.of(
          CENTURY + decimal(stamp.at(0)),
          decimal(stamp.at(1)),
          decimal(stamp.at(2)),
          decimal(stamp.at(3)),
          decimal(stamp.at(4)),
          decimal(stamp.at(5)),
          0,
          ZoneOffset.ofTotalSeconds(
              decimal(zone & ~WEST) * QUARTER_SECONDS * ((zone & WEST) == 0 ? 1 : -1)));
    } catch (DateTimeException e) {
      throw new MalformedPduException(field + " is no time");
    }
  }

  static int decimal(int swapped) {
    return (swapped & 0xF) * 10 + (swapped >> 4);
  }
}
