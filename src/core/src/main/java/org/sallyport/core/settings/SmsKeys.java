package org.sallyport.core.settings;

import java.time.Duration;
import java.util.List;
import org.sallyport.core.sms.SmsAddress;

/** The settings of the SMS centre. {@link SettingKeys} includes them. */
public final class SmsKeys {
  public static final Setting<Boolean> SMS_CENTRE =
      new Setting<>(
          "sms-centre",
          "true",
          "Whether the built-in SMS centre takes the phones' short messages.",
          Parsers::bool);

  public static final Setting<SmsAddress> SMS_CENTRE_NUMBER =
      new Setting<>(
          "sms-centre-number",
          "+9990",
          "The number that phones see as the SMS centre's, and as the sender of sms send.",
          text -> SmsAddress.parse("+" + Parsers.numberPrefix(text)));

  public static final Setting<Duration> SMS_VALIDITY =
      new Setting<>(
          "sms-validity",
          "259200",
          "The most seconds for which a message waits for its recipient. The sender may ask for fewer.",
          Parsers.seconds(1, 90 * 86_400));

  public static final Setting<Integer> SMS_QUEUE =
      new Setting<>(
          "sms-queue",
          "200",
          "How many messages may wait for one recipient. Each part of a long message counts.",
          Parsers.number(1, 2000));

  public static final Setting<Integer> SMS_RATE =
      new Setting<>(
          "sms-rate",
          "120",
          "How many messages one phone may send in a minute. Each part of a long message counts.",
          Parsers.number(1, 100_000));

  public static final Setting<Integer> SMS_RECORD_DAYS =
      new Setting<>(
          "sms-record-days",
          "7",
          "For how many days a message is kept after it was submitted, once it is no longer pending.",
          Parsers.number(0, 3650));

  static final List<Setting<?>> ALL =
      List.of(SMS_CENTRE, SMS_CENTRE_NUMBER, SMS_VALIDITY, SMS_QUEUE, SMS_RATE, SMS_RECORD_DAYS);

  private SmsKeys() {}
}
