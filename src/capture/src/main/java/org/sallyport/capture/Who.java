package org.sallyport.capture;

import java.net.InetAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.core.net.Addresses;

/** The phone that the user asks about. As with a server, a number matches under any domain. */
public record Who(Optional<InetAddress> address, Set<String> names) {
  /**
   * @param typed an IMSI, an MSISDN, an IMPI or an address
   * @param otherNames what else a subscriber file calls the phone of a name
   */
  public static Who of(String typed, Function<String, List<String>> otherNames) {
    String plain = TypedNumber.plain(typed);
    String name = bare(plain);
    Set<String> names = new HashSet<>(otherNames.apply(name));
    names.add(name);
    return new Who(Addresses.literal(plain), Set.copyOf(names));
  }

  boolean is(InetAddress other) {
    return address.equals(Optional.of(other));
  }

  boolean is(String identity) {
    String name = bare(identity);
    return names.contains(name) || names.contains(userPart(name));
  }

  static String userPart(String name) {
    return name.split("@", 2)[0];
  }

  private static String bare(String identity) {
    return identity.replaceFirst("^(sip:|tel:)?\\+?", "");
  }
}
