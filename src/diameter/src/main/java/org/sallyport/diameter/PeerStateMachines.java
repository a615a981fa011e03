package org.sallyport.diameter;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jdiameter.api.Configuration;
import org.jdiameter.api.OverloadException;
import org.jdiameter.api.app.StateEvent;
import org.jdiameter.client.api.IMessage;
import org.jdiameter.client.api.fsm.EventTypes;
import org.jdiameter.client.api.fsm.IContext;
import org.jdiameter.client.api.io.TransportException;
import org.jdiameter.client.impl.fsm.FsmState;
import org.jdiameter.common.api.concurrent.IConcurrentFactory;
import org.jdiameter.common.api.statistic.IStatisticManager;
import org.jdiameter.server.api.IPeer;
import org.jdiameter.server.api.IStateMachine;
import org.jdiameter.server.impl.fsm.FsmFactoryImpl;
import org.jdiameter.server.impl.fsm.PeerFSMImpl;

/**
 * jDiameter's peer state machine, held to exactly one thread. Left alone it starts a second while
 * the first is starting, loses events while it is stopping, and restarts it for a peer that has
 * gone.
 */
public final class PeerStateMachines extends FsmFactoryImpl {
  public PeerStateMachines(IStatisticManager statistics) {
    super(statistics);
  }

  @Override
  public IStateMachine createInstanceFsm(
      IContext context, IConcurrentFactory threads, Configuration configuration) {
    return new PeerStateMachine(context, threads, configuration, statisticFactory);
  }

  private static final class PeerStateMachine extends PeerFSMImpl {
    /** Queue places kept free for the peer's messages and our timers. */
    private static final int RESERVE = 1000;

    /** So few messages fit in the socket's buffer, and writing one more cannot block. */
    private static final int FEW = 16;

    private final Object starting = new Object();

    /** Requests that the peer may not have read. A time-out takes none off. */
    private final AtomicInteger unanswered = new AtomicInteger();

    /** Our answers since the peer last showed that it reads. */
    private final AtomicInteger answers = new AtomicInteger();

    PeerStateMachine(
        IContext context,
        IConcurrentFactory threads,
        Configuration configuration,
        IStatisticManager statistics) {
      super(context, threads, configuration, statistics);
      awaitThread();
    }

    @Override
    public boolean handleEvent(StateEvent event) throws OverloadException {
      Object type = event.getType();
      if (type == EventTypes.SEND_MSG_EVENT && eventQueue.remainingCapacity() < RESERVE) {
        throw new OverloadException("The peer does not keep up");
      }
      if (state != FsmState.OKAY) {
        unanswered.set(0);
      } else if (type == EventTypes.SEND_MSG_EVENT && sentAtOnce((IMessage) event.getData())) {
        return true;
      } else if (type == EventTypes.RECEIVE_MSG_EVENT) {
        IMessage message = (IMessage) event.getData();
        if (!message.isRequest()) {
          answers.set(0);
          unanswered.updateAndGet(open -> Math.max(0, open - 1));
        }
        // What the machine's thread would do. No handler waits, so the reader can spare it a
        // wake-up.
        setInActiveTimer();
        context.receiveMessage(message);
        return true;
      }
      if (state != FsmState.DOWN) {
        return super.handleEvent(event);
      }
      if (type != EventTypes.START_EVENT && type != EventTypes.CER_EVENT) {
        return mustRun && eventQueue.offer(event);
      }
      synchronized (starting) {
        awaitThread();
        boolean queued = super.handleEvent(event);
        awaitThread();
        return queued;
      }
    }

    /** Spares the machine's thread a wake-up. That thread deals with a failure. */
    private boolean sentAtOnce(IMessage message) {
      boolean cannotBlock = hasRoomInSocket(message) || isLoopback(message);
      if (!cannotBlock || !eventQueue.isEmpty()) {
        return false;
      }
      try {
        return context.sendMessage(message);
      } catch (TransportException | OverloadException e) {
        return false;
      }
    }

    private static boolean isLoopback(IMessage message) {
      return message.getPeer() instanceof IPeer peer
          && peer.getConnection() instanceof TcpConnection connection
          && connection.farEndFor(message) != null;
    }

    /** It counts the message as sent. */
    private boolean hasRoomInSocket(IMessage message) {
      if (!message.isRequest()) {
        answers.updateAndGet(sent -> Math.min(sent + 1, FEW));
        return false;
      }
      return unanswered.getAndIncrement() + answers.get() < FEW;
    }

    /** Waits briefly for the thread to have started, or ended, as it was told. */
    private void awaitThread() {
      for (int i = 0; i < 1000 && mustRun != (numberOfThreadsRunning.get() > 0); i++) {
        LockSupport.parkNanos(1_000_000);
      }
    }
  }
}
