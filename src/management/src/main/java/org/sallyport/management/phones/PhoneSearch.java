package org.sallyport.management.phones;

import java.net.Inet6Address;
import java.util.Locale;
import java.util.function.Predicate;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;

/** Picks the phones whose IMPI, public identity or address holds a text, in any letter case. */
final class PhoneSearch implements Predicate<LivePhone> {
  private final String text;
  private final boolean mayBeV4;
  private final boolean mayBeV6;

  PhoneSearch(String typed) {
    String plain = typed.strip().toLowerCase(Locale.ROOT);
    // A number may be typed as it is printed, with spaces, dashes and brackets.
    text = plain.matches("[+(0-9][0-9 ()-]*[0-9]") ? plain.replaceAll("[ ()-]", "") : plain;
    mayBeV4 = text.contains(".") && text.matches("[0-9.]+");
    mayBeV6 = text.contains(":") && text.matches("[0-9a-f:]+");
  }

  @Override
  public boolean test(LivePhone phone) {
    if (text.isEmpty() || isIn(phone.ueContext().impi().value())) {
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
