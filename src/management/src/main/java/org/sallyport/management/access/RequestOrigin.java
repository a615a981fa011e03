package org.sallyport.management.access;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;

/** What a browser says of where a request comes from. A page cannot alter these headers. */
final class RequestOrigin {
  private RequestOrigin() {}

  /** A name could be an attacker's, pointed at us after its page was loaded (DNS rebinding). */
  static boolean isOwnHost(@Nullable String host, List<String> ownNames) {
    String name = host == null ? "" : host.replaceFirst(":[0-9]{1,5}$", "");
    return name.equalsIgnoreCase("localhost")
        || Addresses.literal(name).isPresent()
        || ownNames.stream().anyMatch(name::equalsIgnoreCase);
  }

  /**
   * Browsers send Sec-Fetch-Site to loopback and over HTTPS, where it holds behind a proxy too.
   * Elsewhere they send Origin with all that is not a plain GET. Other clients send neither.
   */
  static boolean isCrossSite(
      @Nullable String fetchSite, @Nullable String origin, @Nullable String host) {
    if (fetchSite != null) {
      return !fetchSite.equals("same-origin") && !fetchSite.equals("none");
    }
    return origin != null
        && !origin.equalsIgnoreCase("http://" + host)
        && !origin.equalsIgnoreCase("https://" + host);
  }
}
