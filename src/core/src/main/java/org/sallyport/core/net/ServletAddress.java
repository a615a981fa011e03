package org.sallyport.core.net;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Locale;

/**
 * Where the SIP applications of this process are, to the S-CSCF. Their messages pass in memory, and
 * no socket uses this address.
 */
public final class ServletAddress {
  /** A criterion names an application as {@code sip:NAME@servlet.invalid}. */
  public static final String HOST = "servlet.invalid";

  public static final InetAddress ADDRESS = Addresses.parse("0.0.0.2");

  private static final int FIRST_PORT = 10_000;
  private static final int PORTS = 50_000;

  private ServletAddress() {}

  public static boolean is(InetAddress address) {
    return ADDRESS.equals(address);
  }

  /** It depends on the name alone, so that a recorded route outlives a replacement. */
  public static InetSocketAddress of(String application) {
    return new InetSocketAddress(
        ADDRESS,
        FIRST_PORT + Math.floorMod(application.toLowerCase(Locale.ROOT).hashCode(), PORTS));
  }

  public static String uriOf(String application) {
    return "sip:" + application + "@" + HOST;
  }
}
