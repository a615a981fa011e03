package org.sallyport.sipapp.scscf.auth;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;

/** Decides how long the registration lasts. A 423 comes first, so that it costs no vector. */
record ExpiryLimits(SettingsSource config) implements Interceptor<ScscfRegister> {
  private static final Duration DEFAULT = Duration.ofHours(1);

  @Override
  public Step intercept(ScscfRegister request) throws Refusal {
    Register register = request.register();
    if (register.contact().isEmpty()) {
      return Step.NEXT;
    }
    Duration min = config.get(SettingKeys.MIN_EXPIRES);
    Duration asked =
        register.expiry(register.contact().get()).orElse(Collections.max(List.of(DEFAULT, min)));
    if (asked.compareTo(min) < 0) {
      throw new Refusal(
          CoreReason.INTERVAL_TOO_BRIEF,
          "The phone asks for " + asked.toSeconds() + " s, which is below the setting min-expires.",
          Map.of("Min-Expires", Long.toString(min.toSeconds())));
    }
    request.granted = Collections.min(List.of(asked, config.get(SettingKeys.MAX_EXPIRES)));
    return Step.NEXT;
  }
}
