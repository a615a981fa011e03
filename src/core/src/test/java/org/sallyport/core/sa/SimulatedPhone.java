package org.sallyport.core.sa;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;

/** A phone of the simulation. It knows only what has reached it, and forgets at random. */
final class SimulatedPhone {
  final ContactKey contact;
  InetAddress address;

  /** What it has made of the latest challenge. */
  SaSet temporary;

  SaSet current;

  /** Every set that it has ever had, so that it can send on wrong ones. */
  final List<SaSet> ever = new ArrayList<>();

  SimulatedPhone(int number) {
    Impi impi = new Impi("phone" + number % 3 + "@example.org");
    // Each user has two contacts, at the same address or at different ones.
    contact =
        switch (number) {
          case 3 -> ContactKey.emergency(impi);
          case 2, 4, 5 -> ContactKey.flow(impi, "urn:device", number);
          default -> ContactKey.of(impi);
        };
    address = Addresses.parse("198.51.100." + (number == 3 ? 1 : number / 2 + 1));
  }

  void challenged(SaSet set) {
    temporary = set;
    ever.add(set);
  }

  void accepted(SaSet set) {
    if (set.equals(temporary)) {
      current = set;
      temporary = null;
    }
  }

  void moveTo(InetAddress other) {
    address = other;
    current = null;
    temporary = null;
  }
}
