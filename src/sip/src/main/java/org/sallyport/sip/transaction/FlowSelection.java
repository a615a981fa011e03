package org.sallyport.sip.transaction;

import java.util.Optional;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.sip.transport.MessageTransport;
import org.sallyport.sip.transport.PeerChannel;

/** Which flow a request takes on its channel, and what is tried next if that fails. */
final class FlowSelection {
  /** RFC 3261 18.1.1, for a path whose MTU is unknown. */
  static final int MAX_UDP_OCTETS = 1300;

  /** In the order in which they are tried. */
  private enum Choice {
    TCP_FOR_SIZE,
    FIRST,
    FALLBACK
  }

  private final PeerChannel channel;
  private Choice choice = Choice.FIRST;
  private boolean reconnected;

  FlowSelection(PeerChannel channel) {
    this.channel = channel;
  }

  /** A CANCEL takes the flow of its INVITE. */
  FlowSelection copy() {
    FlowSelection copy = new FlowSelection(channel);
    copy.choice = choice;
    return copy;
  }

  PeerChannel channel() {
    return channel;
  }

  /** The request is too large for UDP. That counts unless TCP has failed there lately. */
  void preferTcp(MessageTransport transport) {
    if (channel
        .flow()
        .filter(flow -> flow.transport() == Transport.UDP && !transport.isLoopback(flow))
        .flatMap(channel::overTcp)
        .filter(transport::mayConnect)
        .isPresent()) {
      choice = Choice.TCP_FOR_SIZE;
    }
  }

  boolean isTcpForSize() {
    return choice == Choice.TCP_FOR_SIZE;
  }

  /** Empty if no way is left. */
  Optional<Flow> flow() {
    return switch (choice) {
      case TCP_FOR_SIZE -> channel.flow().map(udp -> channel.overTcp(udp).orElse(udp));
      case FIRST -> channel.flow();
      case FALLBACK -> channel.flow().flatMap(channel::fallback);
    };
  }

  /** The request could not be written. False if nothing is left to try. */
  boolean next() {
    if (choice == Choice.FALLBACK) {
      return false;
    }
    choice = choice == Choice.TCP_FOR_SIZE ? Choice.FIRST : Choice.FALLBACK;
    return true;
  }

  /** The connection has closed after the write, and before any response. We connect again once. */
  boolean nextAfterClose() {
    boolean again = !reconnected;
    reconnected = true;
    return again || next();
  }
}
