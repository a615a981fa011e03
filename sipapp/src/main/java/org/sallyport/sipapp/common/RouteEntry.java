package org.sallyport.sipapp.common;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.sallyport.core.net.Addresses;
import org.sallyport.sip.message.NameAddress;

/** What is signed of an entry of Route or Record-Route. */
public final class RouteEntry {
  private RouteEntry() {}

  /** Peers respell a route: they sort its parameters, or write {@code lr=on}. */
  public static String meaning(NameAddress entry) {
    return entry
        .sipUri()
        .map(
            uri -> {
              Map<String, String> parameters = new TreeMap<>(uri.parameters());
              parameters.remove("lr");
              String host =
                  uri.socket().map(Addresses::hostPort).orElse(uri.host() + ":" + uri.port());
              return uri.user() + "@" + host + parameters.toString().toLowerCase(Locale.ROOT);
            })
        .orElse(entry.uri());
  }
}
