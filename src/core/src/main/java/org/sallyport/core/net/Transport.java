package org.sallyport.core.net;

import java.util.List;
import org.sallyport.core.text.Words;

/** What carries SIP. */
public enum Transport {
  UDP,
  TCP,
  TLS;

  /** Those that an SA carries, and that a port without TLS takes. */
  public static final List<Transport> PLAIN = List.of(UDP, TCP);

  /** RFC 3261 19.1.2. */
  public int usualPort() {
    return this == TLS ? 5061 : 5060;
  }

  /** As a SIP URI names it. UDP needs no naming. */
  public String parameter() {
    return this == UDP ? "" : ";transport=" + Words.of(this);
  }
}
