package org.sallyport.management.access;

import jakarta.servlet.http.HttpServletRequest;
import java.net.InetAddress;
import java.util.Objects;
import org.sallyport.core.net.Addresses;

/** How a request has travelled, as the socket and any reverse proxy on this machine tell. */
final class Client {
  private Client() {}

  /** Whether it has crossed a network without TLS. */
  static boolean cameInClear(HttpServletRequest request) {
    String scheme =
        Objects.toString(request.getHeader("X-Forwarded-Proto"), "").split(",", -1)[0].strip();
    return scheme.equalsIgnoreCase("http") || !(request.isSecure() || isOnThisMachine(request));
  }

  /**
   * For the logs. Any local user can write the header, so the socket's address always comes first.
   */
  static String address(HttpServletRequest request) {
    String forwarded = Objects.toString(request.getHeader("X-Forwarded-For"), "");
    return request.getRemoteAddr()
        + Addresses.literal(forwarded.substring(forwarded.lastIndexOf(',') + 1).strip())
            .filter(any -> isOnThisMachine(request))
            .map(browser -> " for " + Addresses.text(browser))
            .orElse("");
  }

  /** What a machine sends to an address of its own stays on its loopback device. */
  private static boolean isOnThisMachine(HttpServletRequest request) {
    return request.getRemoteAddr().equals(request.getLocalAddr())
        || Addresses.literal(request.getRemoteAddr())
            .filter(InetAddress::isLoopbackAddress)
            .isPresent();
  }
}
