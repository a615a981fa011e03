package org.sallyport.sipapp.smsc;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.sms.SmsStore;
import org.sallyport.core.time.TimeSource;

/** What the centre is given. */
public record SmsServices(
    SettingsSource config,
    TimeSource time,
    Journal journal,
    SmsStore store,
    Recipients recipients) {
  /** Some phones show a time stamp as it is, so it is in the server's zone. */
  static OffsetDateTime local(Instant time) {
    return OffsetDateTime.ofInstant(time, ZoneId.systemDefault());
  }
}
