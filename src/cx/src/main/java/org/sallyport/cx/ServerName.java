package org.sallyport.cx;

import java.net.InetSocketAddress;
import java.util.Locale;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/** The SIP URI of an S-CSCF. It is safe to put in a Route header between angle brackets. */
public record ServerName(String uri) {
  private static final int MAX_LENGTH = 250;

  public ServerName {
    if (!isWellFormed(uri)) {
      throw new IllegalArgumentException("a Server-Name is a SIP URI");
    }
  }

  private static boolean isWellFormed(String uri) {
    int start = uri.indexOf(':') + 1;
    for (int i = start; i < uri.length(); i++) {
      char c = uri.charAt(i);
      if (c >= 0x80 || !(Character.isLetterOrDigit(c) || "_.@:;=%+[]-".indexOf(c) >= 0)) {
        return false;
      }
    }
    String scheme = uri.substring(0, start).toLowerCase(Locale.ROOT);
    return (scheme.equals("sip:") || scheme.equals("sips:"))
        && start < uri.length()
        && uri.length() - start <= MAX_LENGTH;
  }

  /** What the HSS knows us as. To it the S-CSCFs of a cluster are one, so any may end a user. */
  public static ServerName ofScscf(Settings settings) {
    int port = settings.get(SettingKeys.SCSCF_PORT);
    return new ServerName(
        settings.isClustered()
            ? "sip:scscf." + settings.get(SettingKeys.DOMAIN) + ":" + port
            : "sip:"
                + Addresses.hostPort(
                    new InetSocketAddress(settings.get(SettingKeys.CORE_ADDRESS), port)));
  }

  public String withoutScheme() {
    return uri.substring(uri.indexOf(':') + 1);
  }

  @Override
  public String toString() {
    return uri;
  }
}
