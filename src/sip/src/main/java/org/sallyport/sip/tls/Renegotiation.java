package org.sallyport.sip.tls;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.sip.SipReason;

/**
 * Where one connection's keys stand (TS 33.203 O.4.2), and how often its phone has changed them.
 */
final class Renegotiation {
  private static final Duration WINDOW = Duration.ofMinutes(1);

  /** One record can hold thousands of KeyUpdates, so a long one counts as several. */
  private static final int OCTETS_PER_RENEWAL = 600;

  private final int perMinute;
  private @Nullable Instant askedAt;
  private @Nullable Instant begunAt;
  private Instant windowStart = Instant.MIN;
  private int spent;
  private boolean answerOwed;

  Renegotiation(int perMinute) {
    this.perMinute = perMinute;
  }

  boolean isDue(HandshakeResult keys, Instant now, Settings settings) {
    return askedAt == null
        && begunAt == null
        && !now.isBefore(keys.madeAt().plus(settings.get(SettingKeys.TLS_SESSION_LIFETIME)));
  }

  void helloRequested(Instant now) {
    askedAt = now;
  }

  void keyUpdateRequested() {
    answerOwed = true;
  }

  /** From the phone's ClientHello to our Finished. */
  boolean isUnderWay() {
    return begunAt != null;
  }

  void begin(Instant now) throws Refusal {
    if (askedAt == null) {
      spend(1, now);
    }
    begunAt = now;
  }

  void finish() {
    askedAt = null;
    begunAt = null;
  }

  /** A record without SIP in it: a KeyUpdate, a warning, or an empty one. */
  void controlRecord(int length, Instant now) throws Refusal {
    spend(length / OCTETS_PER_RENEWAL + (answerOwed ? 0 : 1), now);
    answerOwed = false;
  }

  void requireInTime(Instant now, Settings settings) throws Refusal {
    Duration timeout = settings.get(SettingKeys.TLS_PATIENCE);
    if (begunAt != null) {
      if (!now.isBefore(begunAt.plus(timeout))) {
        throw new Refusal(
            SipReason.TLS_NOT_RENEGOTIATED,
            "The phone did not finish its renegotiation within " + timeout.toSeconds() + " s.");
      }
    } else if (askedAt != null
        && settings.get(SettingKeys.TLS_DEMAND_RENEGOTIATION)
        && !now.isBefore(askedAt.plus(timeout))) {
      throw new Refusal(
          SipReason.TLS_NOT_RENEGOTIATED,
          "The phone did not renegotiate within "
              + timeout.toSeconds()
              + " s of being asked. See the setting tls-demand-renegotiation.");
    }
  }

  private void spend(int renewals, Instant now) throws Refusal {
    if (!now.isBefore(windowStart.plus(WINDOW))) {
      windowStart = now;
      spent = 0;
    }
    spent += renewals;
    if (spent > perMinute) {
      throw new Refusal(
          SipReason.TLS_TOO_MANY_RENEWALS,
          "The phone sent more than "
              + perMinute
              + " renegotiations, KeyUpdates or records without data in a minute.");
    }
  }
}
