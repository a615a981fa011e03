package org.sallyport.sipapp.common;

import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import org.sallyport.cx.criteria.RegistrationType;
import org.sallyport.cx.criteria.SessionCase;
import org.sallyport.cx.criteria.TriggerContext;
import org.sallyport.sip.message.SipMessage;

/** Shows a request to filter criteria. */
public final class TriggerContexts {
  private TriggerContexts() {}

  public static TriggerContext of(
      SipMessage request, SessionCase sessionCase, boolean isRegistered) {
    return of(request, sessionCase, isRegistered, Optional.empty());
  }

  public static TriggerContext ofRegister(SipMessage request, RegistrationType type) {
    return of(request, SessionCase.ORIGINATING, true, Optional.of(type));
  }

  private static TriggerContext of(
      SipMessage request,
      SessionCase sessionCase,
      boolean isRegistered,
      Optional<RegistrationType> type) {
    return new TriggerContext(
        request.method(),
        request.requestUri(),
        request.fields().stream().map(field -> Map.entry(field.name(), field.value())).toList(),
        new String(request.body(), StandardCharsets.UTF_8),
        sessionCase,
        isRegistered,
        type);
  }
}
