package org.sallyport.core.access;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.List;
import java.util.stream.Stream;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.net.Transport;
import org.sallyport.core.settings.AccessMechanism;

/**
 * What a packet must have to count as a phone's, when there is no SA.
 *
 * @param port zero for any
 * @param connection zero outside TLS
 */
record SourceSelector(Prefix source, int port, long connection) {

  /** The selectors that a packet may match, the narrowest first. */
  static List<SourceSelector> matching(Flow origin) {
    SourceSelector exact = exact(origin);
    return origin.transport() == Transport.TLS
        ? List.of(exact)
        : Stream.concat(Stream.of(exact), bearer(origin).stream()).toList();
  }

  /** Those that a binding is found by. The first is its own, and no other user's. */
  static List<SourceSelector> of(NonIpsecBinding binding) {
    return binding.mechanism() == AccessMechanism.GIBA
        ? bearer(binding.origin())
        : List.of(exact(binding.origin()));
  }

  private static SourceSelector exact(Flow origin) {
    return new SourceSelector(
        Prefix.of(origin.remote().getAddress()), origin.remote().getPort(), origin.connection());
  }

  private static List<SourceSelector> bearer(Flow origin) {
    InetAddress address = origin.remote().getAddress();
    SourceSelector own = new SourceSelector(Prefix.of(address), 0, 0);
    return address instanceof Inet6Address
        ? List.of(own, new SourceSelector(Prefix.ofHost(address), 0, 0))
        : List.of(own);
  }
}
