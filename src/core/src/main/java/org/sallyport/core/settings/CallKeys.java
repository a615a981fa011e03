package org.sallyport.core.settings;

import java.time.Duration;
import java.util.List;

/** The settings for calls and their bearers. {@link SettingKeys} includes them. */
public final class CallKeys {
  /** RFC 4028 4. */
  public static final int MIN_SESSION_SECONDS = 90;

  public static final Setting<Duration> SESSION_EXPIRES =
      new Setting<>(
          "session-expires",
          "1800",
          "The seconds within which a call must be refreshed, if one of its parties has session timers.",
          Parsers.seconds(MIN_SESSION_SECONDS, SettingKeys.YEAR_SECONDS));
  public static final Setting<Duration> MAX_CALL_DURATION =
      new Setting<>(
          "max-call-duration",
          "43200",
          "The seconds after which the network releases an answered call.",
          Parsers.seconds(1, SettingKeys.YEAR_SECONDS));
  public static final Setting<Integer> MAX_CALLS =
      new Setting<>(
          "max-calls",
          "100000",
          "How many calls the P-CSCF carries at once. It refuses further ones, except emergency calls.",
          Parsers.number(1, 10_000_000));
  public static final Setting<WithoutBearer> WITHOUT_BEARER =
      new Setting<>(
          "without-bearer",
          "continue",
          "What becomes of a call for which the policy function grants no bearer: continue or fail. An emergency call always continues.",
          Parsers.choice(WithoutBearer.class));
  public static final Setting<Boolean> WATCH_SIGNALLING =
      new Setting<>(
          "watch-signalling",
          "true",
          "Whether the policy function is asked to report the end of each registered phone's connection.",
          Parsers::bool);
  public static final Setting<Integer> MAX_AUDIO_RATE =
      new Setting<>(
          "max-audio-rate",
          "256",
          "The most kbit/s in each direction that are asked for a phone's audio.",
          Parsers.number(1, 1_000_000));
  public static final Setting<Integer> MAX_VIDEO_RATE =
      new Setting<>(
          "max-video-rate",
          "4096",
          "The most kbit/s in each direction that are asked for a phone's video.",
          Parsers.number(1, 1_000_000));
  public static final Setting<Integer> CALL_RECORD_DAYS =
      new Setting<>(
          "call-record-days",
          "30",
          "For how many days the record of a call is kept.",
          Parsers.number(1, 36_500));
  public static final Setting<Integer> MAX_CALL_RECORDS =
      new Setting<>(
          "max-call-records",
          "1000000",
          "How many call records are kept. Beyond that, the oldest are deleted early.",
          Parsers.number(1, 1_000_000_000));

  static final List<Setting<?>> ALL =
      List.of(
          SESSION_EXPIRES,
          MAX_CALL_DURATION,
          MAX_CALLS,
          WITHOUT_BEARER,
          WATCH_SIGNALLING,
          MAX_AUDIO_RATE,
          MAX_VIDEO_RATE,
          CALL_RECORD_DAYS,
          MAX_CALL_RECORDS);

  private CallKeys() {}
}
