package org.sallyport.sipapp.pcscf.access;

import java.util.Optional;
import java.util.regex.Pattern;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.sipapp.common.DialledNumber;

/** Recognises a request for the emergency services (TS 24.229 5.2.10; RFC 5031). */
public final class EmergencyService {
  private static final String SOS = "urn:service:sos";
  private static final Pattern URN = Pattern.compile("(?i)" + SOS + "(\\.[a-z0-9.-]+)?");

  private EmergencyService() {}

  /** The service URN that the Request-URI stands for. */
  public static Optional<String> of(String uri, Settings settings) {
    if (URN.matcher(uri).matches()) {
      return Optional.of(uri);
    }
    return DialledNumber.digits(uri)
        .filter(settings.get(SettingKeys.EMERGENCY_NUMBERS)::contains)
        .map(number -> SOS);
  }
}
