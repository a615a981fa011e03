package org.sallyport.policy;

import java.net.InetSocketAddress;
import java.util.List;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.policy.MediaFlow;

/** Writes a flow's two filters, which Rx and N5 spell alike (TS 29.214 5.3.8). */
public final class FlowDescriptions {
  private FlowDescriptions() {}

  /** Downlink first. PyHSS drops a filter that lacks either port. */
  public static List<String> of(MediaFlow flow) {
    return List.of(filter("out", flow.far(), flow.ue()), filter("in", flow.ue(), flow.far()));
  }

  /** A host may send from any address of its /64 (TS 29.213 6.2). */
  private static String filter(String direction, InetSocketAddress from, InetSocketAddress to) {
    return "permit "
        + direction
        + " 17 from "
        + Prefix.ofHost(from.getAddress())
        + " "
        + from.getPort()
        + " to "
        + Addresses.text(to.getAddress())
        + " "
        + to.getPort();
  }
}
