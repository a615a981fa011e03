package org.sallyport.sip.transaction;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiPredicate;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.overload.OverloadControl;
import org.sallyport.sip.overload.UnauthenticatedQueue;
import org.sallyport.sip.transport.MessageReceiver;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportLayer;
import org.sallyport.sip.transport.TransportPolicy;

/**
 * The transactions of one node (RFC 3261 17). It passes each message to the shard of its Call-ID.
 */
public final class TransactionLayer implements MessageReceiver, AutoCloseable {
  private static final int SHARDS = Math.max(4, SipThreads.THREADS);

  private final TimeSource time;
  private final Journal journal;
  private final UnauthenticatedQueue unauthenticated;
  private final TransportLayer transport;
  private final List<TransactionShard> shards = new ArrayList<>();

  private volatile BiPredicate<SipMessage, Flow> mayPass = (message, arrival) -> true;

  public TransactionLayer(
      String name,
      SipThreads threads,
      TransportPolicy policy,
      TransactionUser user,
      Journal journal)
      throws IOException {
    this.journal = journal;
    time = threads.time();
    unauthenticated = new UnauthenticatedQueue(time.nanoTime());
    transport = new TransportLayer(name, time, this);
    for (int i = 0; i < SHARDS; i++) {
      shards.add(
          new TransactionShard(
              time, threads.threadOf(i), transport, unauthenticated, policy, user, journal));
    }
  }

  public TransportLayer transport() {
    return transport;
  }

  public void observeBy(MessageObserver observer) {
    shards.forEach(shard -> shard.observer = observer);
  }

  /** It sees each message first, and may hold the sockets' thread. */
  public void screenBy(BiPredicate<SipMessage, Flow> screen) {
    mayPass = screen;
  }

  public void admitBy(OverloadControl overload) {
    shards.forEach(shard -> shard.overload = overload);
  }

  /**
   * Sends a request of the node's own by its Route or else its Request-URI, and gives the final
   * response.
   */
  public CompletableFuture<SipMessage> originate(SipMessage request) {
    return shardOf(request).originate(request, null);
  }

  /** The same on a given channel, whatever the request names. */
  public CompletableFuture<SipMessage> originate(SipMessage request, PeerChannel channel) {
    return shardOf(request).originate(request, channel);
  }

  @Override
  public boolean received(SipMessage message, Flow arrival) {
    if (!mayPass.test(message, arrival)) {
      return false;
    }
    boolean taken = shardOf(message).offer(message, arrival);
    if (!taken) {
      dropped(arrival, new Refusal(SipReason.OVERLOAD, "Too many messages are waiting."));
    }
    return taken;
  }

  @Override
  public void dropped(Flow arrival, Refusal why) {
    journal.refused(Addresses.text(arrival.remote().getAddress()), why);
  }

  @Override
  public boolean needs(Flow connection) {
    return shards.get(0).overload.needs(connection);
  }

  @Override
  public boolean isInStorm() {
    return unauthenticated.isInStorm(time.nanoTime());
  }

  /** The one thread that handles the messages with this Call-ID. */
  public Executor threadOf(String callId) {
    return shardOf(callId)::post;
  }

  private TransactionShard shardOf(SipMessage message) {
    return shardOf(message.callId());
  }

  private TransactionShard shardOf(String callId) {
    return shards.get(Math.floorMod(callId.hashCode(), shards.size()));
  }

  @Override
  public void close() {
    transport.close();
    shards.forEach(TransactionShard::close);
  }
}
