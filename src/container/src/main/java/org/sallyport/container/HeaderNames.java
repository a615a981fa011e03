package org.sallyport.container;

import gov.nist.javax.sip.header.SIPHeaderNamesCache;
import java.lang.reflect.Field;
import java.util.Map;

/**
 * JAIN-SIP remembers every header name that it has seen, for ever, and anybody can make some up.
 */
final class HeaderNames {
  private static final int MOST = 512;
  private static final Map<?, ?> REMEMBERED = stacksCache();

  private HeaderNames() {}

  /** Call it before a name from outside reaches the stack, which learns the usual ones again. */
  static void makeRoom() {
    if (REMEMBERED.size() > MOST) {
      REMEMBERED.clear();
    }
  }

  private static Map<?, ?> stacksCache() {
    try {
      Field cache = SIPHeaderNamesCache.class.getDeclaredField("lowercaseMap");
      cache.setAccessible(true);
      return (Map<?, ?>) cache.get(null);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("JAIN-SIP is not the version that we know", e);
    }
  }
}
