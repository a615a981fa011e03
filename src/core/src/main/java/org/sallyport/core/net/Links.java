package org.sallyport.core.net;

import java.net.InetAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Optional;

/** Finds the link on which an address that two nodes share belongs. */
public final class Links {
  private Links() {}

  /** The link that has another address in the same subnet. The longest prefix wins. */
  public static Optional<NetworkInterface> subnetOf(InetAddress shared) throws SocketException {
    NetworkInterface best = null;
    int longest = -1;
    for (NetworkInterface link : NetworkInterface.networkInterfaces().toList()) {
      for (InterfaceAddress own : link.getInterfaceAddresses()) {
        int length = own.getNetworkPrefixLength();
        if (length > longest
            && !own.getAddress().equals(shared)
            && new Prefix(own.getAddress(), length).contains(shared)) {
          best = link;
          longest = length;
        }
      }
    }
    return Optional.ofNullable(best);
  }

  public static String noSubnet(InetAddress shared) {
    return "No link of this machine is in the subnet of the shared address "
        + Addresses.text(shared)
        + ". Give the node an address of its own there.";
  }

  /** Why this machine cannot take part in sharing the address, in a sentence for the operator. */
  public static Optional<String> problem(InetAddress shared) {
    try {
      if (NetworkInterface.getByInetAddress(shared) != null) {
        return Optional.of(
            "This machine has the shared address "
                + Addresses.text(shared)
                + " already. Unless its server is running, remove the address: the node that serves adds it.");
      }
      return subnetOf(shared).isPresent() ? Optional.empty() : Optional.of(noSubnet(shared));
    } catch (SocketException e) {
      return Optional.of("The links of this machine cannot be listed: " + e.getMessage() + ".");
    }
  }
}
