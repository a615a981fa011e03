package org.sallyport.sip.transaction;

import java.text.ParseException;
import org.sallyport.core.net.Flow;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;
import org.sallyport.sip.transport.PeerChannel;

/** A response as it was sent, and the channel to send it on again. Only its octets are kept. */
final class SentResponse {
  private final PeerChannel channel;
  private final byte[] octets;
  private final boolean compress;

  SentResponse(PeerChannel channel, SipMessage response, boolean compress) {
    this.compress = compress;
    this.channel = channel;
    octets = response.octets();
  }

  static void send(
      TransactionShard shard, PeerChannel channel, SipMessage response, boolean compress) {
    channel.flow().ifPresent(flow -> send(shard, channel, flow, response, compress));
  }

  int size() {
    return octets.length;
  }

  void retransmit(TransactionShard shard) {
    try {
      send(shard, channel, SipMessageParser.datagram(octets, 0, octets.length), compress);
    } catch (ParseException tooManyLines) {
      // Its request had a thousand Via entries, and has been answered once.
    }
  }

  private static void send(
      TransactionShard shard,
      PeerChannel channel,
      Flow flow,
      SipMessage response,
      boolean compress) {
    shard.send(
        flow,
        response,
        compress,
        () ->
            channel
                .fallback(flow)
                .ifPresent(other -> send(shard, channel, other, response, compress)));
  }
}
