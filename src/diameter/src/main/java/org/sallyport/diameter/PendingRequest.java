package org.sallyport.diameter;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jdiameter.api.Answer;
import org.jdiameter.api.Request;
import org.jdiameter.client.api.IEventListener;
import org.jdiameter.client.api.IMessage;
import org.jdiameter.client.api.controller.IPeer;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.time.Scheduler;

/** One request that we sent, until its answer, its time-out or the loss of its peer. */
final class PendingRequest<T> implements IEventListener {
  final CompletableFuture<T> future = new CompletableFuture<>();
  final IPeer peer;

  private final String application;
  private final IMessage request;
  private final Function<Avps, T> reader;
  private final Set<PendingRequest<?>> pending;
  private volatile Scheduler.@Nullable Timer timer;

  PendingRequest(
      String application,
      IPeer peer,
      IMessage request,
      Function<Avps, T> reader,
      Set<PendingRequest<?>> pending) {
    this.application = application;
    this.peer = peer;
    this.request = request;
    this.reader = reader;
    this.pending = pending;
  }

  /** Call it before the request is sent. */
  void awaitAnswer(Scheduler scheduler, Duration timeout) {
    pending.add(this);
    request.setListener(this);
    request.setPeer(peer);
    peer.addMessage(request);
    timer = scheduler.after(timeout, () -> timeoutExpired(request));
  }

  @Override
  public void receivedSuccessMessage(Request sent, Answer answer) {
    try {
      T value = reader.apply(new Avps(answer.getAvps()));
      end();
      future.complete(value);
    } catch (RuntimeException e) {
      fail(DiameterException.Kind.MALFORMED_ANSWER, "answer is unusable: " + e.getMessage());
    }
  }

  @Override
  public void timeoutExpired(Request sent) {
    fail(DiameterException.Kind.TIMEOUT, "peer did not answer in time.");
  }

  void peerHasGone() {
    fail(DiameterException.Kind.UNREACHABLE, "peer has gone away.");
  }

  /**
   * @param text what follows "The" and the name of the application
   */
  void fail(DiameterException.Kind kind, String text) {
    fail(new DiameterException(kind, "The " + application + " " + text));
  }

  void fail(DiameterException failure) {
    end();
    peer.remMessage(request);
    future.completeExceptionally(failure);
  }

  private void end() {
    pending.remove(this);
    Scheduler.Timer running = timer;
    if (running != null) {
      running.cancel();
    }
  }

  @Override
  public void setValid(boolean valid) {}

  @Override
  public boolean isValid() {
    return true;
  }
}
