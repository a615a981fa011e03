package org.sallyport.sip.transaction;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.overload.OverloadControl;
import org.sallyport.sip.transport.MessageReceiver;
import org.sallyport.sip.transport.TransportLayer;
import org.sallyport.sip.transport.TransportPolicy;

/** Passes each message from the sockets to the lane of its Call-ID. */
public final class TransactionLayer implements MessageReceiver, AutoCloseable {
  private static final int SHARDS = Math.max(4, SipThreads.THREADS);

  private final Journal journal;
  private final SipThreads threads;
  private final TransportLayer sockets;
  private final UnauthenticatedQueue lobby = new UnauthenticatedQueue(System.nanoTime());
  private final List<TransactionShard> shards = new ArrayList<>();

  public TransactionLayer(
      String name,
      SipThreads threads,
      TransportPolicy policy,
      TransactionUser application,
      Journal journal)
      throws IOException {
    this.journal = journal;
    this.threads = threads;
    sockets = new TransportLayer(name, this);
    for (int i = 0; i < SHARDS; i++) {
      shards.add(
          new TransactionShard(
              threads.threadOf(i), threads, sockets, lobby, policy, application, journal));
    }
  }

  /** Lets the other nodes of the process reach this UDP port without its socket. */
  public void plug(InetSocketAddress port) {
    threads.plug(port, this);
  }

  public void tap(MessageObserver tap) {
    shards.forEach(shard -> shard.tap = tap);
  }

  public void admitBy(OverloadControl overload) {
    shards.forEach(shard -> shard.overload = overload);
  }

  @Override
  public boolean needs(Flow connection) {
    return shards.get(0).overload.needs(connection);
  }

  @Override
  public boolean isInStorm() {
    return lobby.isInStorm(System.nanoTime());
  }

  public TransportLayer sockets() {
    return sockets;
  }

  public CompletableFuture<SipMessage> originate(SipMessage request) {
    CompletableFuture<SipMessage> result = new CompletableFuture<>();
    TransactionShard shard = shardOf(request);
    TransactionUser.Branch finalOnly =
        response -> {
          if (response.status() >= 200) {
            result.complete(response);
          }
        };
    shard.post(
        () -> new ClientTransaction(shard, request, List.of(), finalOnly, finalOnly).start(null));
    return result;
  }

  @Override
  public void received(SipMessage message, Flow arrival) {
    take(message, arrival);
  }

  /** False if it had to be dropped. */
  boolean take(SipMessage message, Flow arrival) {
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

  private TransactionShard shardOf(SipMessage message) {
    return shards.get(Math.floorMod(message.callId().hashCode(), shards.size()));
  }

  @Override
  public void close() {
    threads.unplug(this);
    sockets.close();
    shards.forEach(TransactionShard::close);
  }
}
