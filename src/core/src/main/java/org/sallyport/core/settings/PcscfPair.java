package org.sallyport.core.settings;

import java.net.InetAddress;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;

/**
 * Two nodes of a cluster that are one P-CSCF.
 *
 * @param address the P-CSCF's address in the core, which is on the node that serves
 */
public record PcscfPair(InetAddress address, List<InetAddress> nodes) {
  static PcscfPair parse(String text) {
    String[] sides = text.split("=", -1);
    List<InetAddress> nodes =
        Stream.of(sides[sides.length - 1].split("\\+", -1))
            .map(String::strip)
            .map(Parsers::ownAddress)
            .toList();
    if (sides.length != 2 || nodes.size() != 2 || nodes.get(0).equals(nodes.get(1))) {
      throw new IllegalArgumentException("write a pair as ADDRESS=NODE+NODE, with two nodes");
    }
    return new PcscfPair(Parsers.ownAddress(sides[0].strip()), nodes);
  }

  public InetAddress partnerOf(InetAddress node) {
    return nodes.get(nodes.get(0).equals(node) ? 1 : 0);
  }

  @Override
  public String toString() {
    return Addresses.text(address)
        + nodes.stream().map(Addresses::text).sorted().collect(Collectors.joining("+", "=", ""));
  }
}
