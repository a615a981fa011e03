package org.sallyport.management.phones;

import java.net.Inet6Address;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.core.net.Addresses;

/**
 * Picks the phones whose IMSI, IMPI, public identity or address holds a text, in any letter case.
 */
final class PhoneSearch implements Predicate<LivePhone> {
  private final String text;
  private final Set<String> ownImpis;
  private final boolean mayBeV4;
  private final boolean mayBeV6;

  PhoneSearch(String typed) {
    this(typed, digits -> Set.of());
  }

  /**
   * @param impisByImsi the IMPIs that do not show their IMSI, for some digits of that IMSI
   */
  PhoneSearch(String typed, Function<String, Set<String>> impisByImsi) {
    text = TypedNumber.plain(typed).toLowerCase(Locale.ROOT);
    ownImpis = text.matches("[0-9]{1,15}") ? impisByImsi.apply(text) : Set.of();
    mayBeV4 = text.contains(".") && text.matches("[0-9.]+");
    mayBeV6 = text.contains(":") && text.matches("[0-9a-f:]+");
  }

  @Override
  public boolean test(LivePhone phone) {
    String impi = phone.ueContext().impi().value();
    if (text.isEmpty() || isIn(impi) || ownImpis.contains(impi)) {
      return true;
    }
    for (RegisteredIdentitySet identitySet : phone.ueContext().identitySets()) {
      for (Impu identity : identitySet.associated()) {
        if (isIn(identity.uri())) {
          return true;
        }
      }
    }
    // Formatting an address is the expensive part.
    return (phone.address() instanceof Inet6Address ? mayBeV6 : mayBeV4)
        && Addresses.text(phone.address()).contains(text);
  }

  private boolean isIn(String name) {
    return name.toLowerCase(Locale.ROOT).contains(text);
  }
}
