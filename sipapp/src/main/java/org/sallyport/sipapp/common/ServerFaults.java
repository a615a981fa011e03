package org.sallyport.sipapp.common;

import java.util.Optional;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.ApplicationServer;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.criteria.Service;
import org.sallyport.sip.message.SipUri;

/** What sets off a criterion's default handling. */
public final class ServerFaults {
  private ServerFaults() {}

  /** Present if nothing may be sent to the server. */
  public static Optional<Refusal> unnamed(Service service, Settings settings, NamedPeers peers) {
    if (service.host().equalsIgnoreCase(ServletAddress.HOST)) {
      String name = SipUri.parse(service.server()).map(SipUri::user).orElse("");
      return peers.servlets().stream().anyMatch(name::equalsIgnoreCase)
          ? Optional.empty()
          : Optional.of(
              new Refusal(
                  CoreReason.UNNAMED_SERVER,
                  "A filter criterion names "
                      + service.server()
                      + ", but no such SIP application is deployed."));
    }
    return ApplicationServer.at(service.host(), settings).isPresent()
        ? Optional.empty()
        : Optional.of(
            new Refusal(
                CoreReason.UNNAMED_SERVER,
                "A filter criterion names "
                    + service.host()
                    + ", which is not in the setting application-servers."));
  }

  /** TS 24.229 5.4.3.2. Any other response is the server's decision. */
  public static boolean isFailure(int status) {
    return status == 408 || status / 100 == 5;
  }

  public static Refusal failed(Service service, String method, int status) {
    return new Refusal(
        CoreReason.SERVER_FAILED,
        "The "
            + method
            + " to "
            + service.server()
            + " ended with "
            + status
            + ". Its default handling is to "
            + (service.isRequired() ? "terminate." : "continue."));
  }
}
