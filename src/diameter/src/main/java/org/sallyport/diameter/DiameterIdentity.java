package org.sallyport.diameter;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/** A Diameter node's Origin-Host and Origin-Realm. Neither needs to be in DNS. */
public record DiameterIdentity(String host, String realm) {
  private static final Pattern NAME = Pattern.compile("[\\w.:/-]{1,255}");

  private static final Pattern IN_POOL = Pattern.compile("node-[0-9a-f-]+\\.(\\w+-pool\\..+)");

  public DiameterIdentity {
    if (!NAME.matcher(host).matches() || !NAME.matcher(realm).matches()) {
      throw new IllegalArgumentException("a Diameter host and realm are domain names");
    }
  }

  /** The sender of a message. */
  public static DiameterIdentity originOf(Avps message) {
    String realm = message.get(BaseAvp.ORIGIN_REALM, Avps::text);
    return message.get(BaseAvp.ORIGIN_HOST, host -> new DiameterIdentity(Avps.text(host), realm));
  }

  /** One of the nodes of a cluster that have this role. */
  public static DiameterIdentity inPool(NodeRole role, Settings settings) {
    String domain = settings.get(SettingKeys.DOMAIN);
    return new DiameterIdentity(
        "node-"
            + settings.nodeName().replaceAll("[.:]", "-")
            + "."
            + role.token()
            + "-pool."
            + domain,
        domain);
  }

  /** Whether the other host has this one's role in a cluster, and so can stand in for it. */
  public boolean sharesPoolWith(String otherHost) {
    Matcher own = IN_POOL.matcher(host);
    Matcher other = IN_POOL.matcher(otherHost);
    return own.matches() && other.matches() && own.group(1).equals(other.group(1));
  }
}
