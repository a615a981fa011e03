package org.sallyport.ipsec.table;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.sallyport.core.esp.PortPair;
import org.sallyport.core.esp.Sa;

/** The packets from one port to another. */
public record TrafficSelector(
    InetAddress source, int sourcePort, InetAddress destination, int destinationPort) {
  /** What the SA may carry. */
  public static List<TrafficSelector> of(Sa sa) {
    List<TrafficSelector> selectors = new ArrayList<>(2);
    for (PortPair pair : sa.ports()) {
      TrafficSelector selector =
          new TrafficSelector(
              sa.source(), pair.source().number(), sa.destination(), pair.destination().number());
      if (!selectors.contains(selector)) {
        selectors.add(selector);
      }
    }
    return List.copyOf(selectors);
  }

  public TrafficSelector reversed() {
    return new TrafficSelector(destination, destinationPort, source, sourcePort);
  }

  public LocalPort from() {
    return new LocalPort(source, sourcePort);
  }

  @Override
  public String toString() {
    return from() + " to " + new LocalPort(destination, destinationPort);
  }
}
