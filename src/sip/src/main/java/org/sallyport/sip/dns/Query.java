package org.sallyport.sip.dns;

import java.util.Optional;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.Transport;

/**
 * What is looked up, and cached.
 *
 * @param hasPort then only the name's addresses are wanted (RFC 3263 4.2)
 */
record Query(String host, boolean hasPort, Optional<Transport> transport) {
  static Query of(Destination destination) {
    boolean hasPort = destination.port().isPresent();
    return new Query(destination.host(), hasPort, destination.transport().filter(any -> !hasPort));
  }
}
