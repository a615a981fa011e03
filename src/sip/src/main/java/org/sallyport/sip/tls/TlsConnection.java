package org.sallyport.sip.tls;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transport.MessageReceiver;
import org.sallyport.sip.transport.Selectable;
import org.sallyport.sip.transport.StreamFramer;

/**
 * One accepted TLS connection. Whichever thread brings work for it does that work, under its lock.
 */
final class TlsConnection implements Selectable, TlsSession {
  private static final Logger LOG = System.getLogger(TlsConnection.class.getName());
  private static final Duration LINGER = Duration.ofSeconds(5);
  private static final int MAX_HANDSHAKE_OCTETS = 32 * 1024;
  private static final byte[] PONG = {'\r', '\n'};

  private enum Phase {
    HANDSHAKE,
    OPEN,
    /** Takes no more messages, and sends those that are queued. */
    DRAINING,
    /** TLS has ended; the last records leave, and the phone may close its side. */
    CLOSING,
    CLOSED
  }

  private interface Work {
    void run() throws IOException, Refusal;
  }

  private final Flow flow;
  private final TlsServer server;
  private final MessageReceiver receiver;
  private final TlsSocket socket;
  private final RecordLayer records;
  private final TlsConnectionLimiter.Permit permit;
  private final ConnectionLifetime lifetime;
  private final Renegotiation renewal;
  private final StreamFramer framer = new StreamFramer();
  private final WriteQueue queued = new WriteQueue();
  private volatile Phase phase = Phase.HANDSHAKE;
  private volatile @Nullable HandshakeResult keys;
  private boolean computing;
  private int handshakeOctets;
  private @Nullable Instant partialSince;
  private Instant lingerUntil = Instant.MAX;

  TlsConnection(
      Flow flow,
      TlsServer server,
      MessageReceiver receiver,
      TlsSocket socket,
      RecordLayer records,
      TlsConnectionLimiter.Permit permit) {
    this.flow = flow;
    this.server = server;
    this.receiver = receiver;
    this.socket = socket;
    this.records = records;
    this.permit = permit;
    lifetime = new ConnectionLifetime(server.now());
    renewal = new Renegotiation(server.limits().renewalsPerMinute());
  }

  @Override
  public Flow flow() {
    return flow;
  }

  @Override
  public HandshakeResult keys() {
    return Objects.requireNonNull(keys);
  }

  @Override
  public boolean isOpen() {
    return phase == Phase.OPEN;
  }

  @Override
  public synchronized boolean hold(Duration time) {
    if (isOpen()) {
      lifetime.hold(server.now().plus(time));
      permit.move(TlsConnectionLimiter.Stage.HELD);
    }
    return isOpen();
  }

  @Override
  public synchronized void release(Duration grace) {
    lifetime.release(server.now().plus(grace));
  }

  @Override
  public synchronized void close() {
    if (isOpen()) {
      drive(() -> enter(Phase.DRAINING));
    }
  }

  synchronized void send(byte[] message, Runnable onFailure) {
    if (isOpen()) {
      drive(() -> queued.add(ByteBuffer.wrap(message), onFailure));
    } else {
      onFailure.run();
    }
  }

  @Override
  public synchronized void ready(ByteBuffer buffer) {
    drive(
        () -> {
          if (!computing && !socket.read(buffer)) {
            lost();
          }
        });
  }

  /** Acts on whatever deadline has passed. */
  synchronized void expire(Instant now, Settings settings) {
    Duration timeout = settings.get(SettingKeys.TLS_PATIENCE);
    if (!now.isBefore(lingerUntil)) {
      abort();
    } else if (phase == Phase.HANDSHAKE && lifetime.isOver(now, timeout)) {
      drop(
          new Refusal(
              SipReason.TLS_HANDSHAKE_TIMEOUT,
              "The TLS handshake did not finish within " + timeout.toSeconds() + " s."));
    } else if (isOpen() && lifetime.isOver(now, timeout)) {
      lifetime.reasonToReport(timeout).ifPresent(why -> receiver.dropped(flow, why));
      close();
    } else if (isOpen() && partialSince != null && !now.isBefore(partialSince.plus(timeout))) {
      drop(
          new Refusal(
              SipReason.SLOW_PEER,
              "A message was not complete within " + timeout.toSeconds() + " s."));
    } else if (isOpen()) {
      try {
        renewal.requireInTime(now, settings);
      } catch (Refusal late) {
        refuse(late);
      }
    }
  }

  synchronized boolean needsNewKeys(Instant now, Settings settings) {
    return isOpen() && renewal.isDue(keys(), now, settings);
  }

  /** TS 33.203 O.4.2. TLS 1.3 has no renegotiation, and KeyUpdate takes its place. */
  synchronized void renew(Instant now) {
    if (!isOpen() || computing || renewal.isUnderWay()) {
      return;
    }
    drive(
        () -> {
          records.askForNewKeys();
          if (keys().isTls12()) {
            renewal.helloRequested(now);
          } else {
            renewal.keyUpdateRequested();
            keys = new HandshakeResult(keys().sessionId(), keys().protocol(), keys().suite(), now);
            server.renewed(this, keys());
          }
        });
  }

  synchronized void abort() {
    end(true);
  }

  /** Does the work, and then everything that can follow from it without waiting. */
  private void drive(Work work) {
    if (phase == Phase.CLOSED) {
      return;
    }
    try {
      work.run();
      boolean moved = true;
      while (moved && !computing && phase.compareTo(Phase.CLOSING) < 0) {
        moved = step();
      }
      settle();
    } catch (Refusal refusal) {
      refuse(refusal);
    } catch (SSLException e) {
      refuse(TlsFailures.of(e, keys != null));
    } catch (IOException | CancelledKeyException e) {
      lost();
    } catch (RuntimeException e) {
      LOG.log(Level.DEBUG, "A TLS connection failed", e);
      drop(new Refusal(SipReason.TLS_BROKEN, "TLS failed with " + e.getClass().getName() + "."));
    }
  }

  private boolean step() throws IOException, Refusal {
    return switch (records.status()) {
      case NEED_TASK -> {
        server.compute(this::compute);
        computing = true;
        yield false;
      }
      case NEED_WRAP -> {
        RecordLayer.Step step = records.wrap(RecordLayer.NO_DATA);
        boolean moved = step.output().hasRemaining() || step.finishedHandshake();
        socket.write(step.output(), TlsSocket.NOTHING);
        follow(step);
        yield moved;
      }
      default -> receiveRecord() || sendRecord();
    };
  }

  private void compute() {
    try {
      if (phase != Phase.CLOSED) {
        records.compute();
      }
    } finally {
      synchronized (this) {
        computing = false;
        drive(() -> {});
      }
    }
  }

  private boolean receiveRecord() throws IOException, Refusal {
    ByteBuffer inbound = socket.inbound();
    if (!inbound.hasRemaining()) {
      return false;
    }
    byte type = inbound.get(inbound.position());
    if (phase == Phase.HANDSHAKE) {
      if (handshakeOctets == 0) {
        TlsFailures.requireTls(type);
      }
      TlsFailures.requireNoClearAlert(inbound);
    } else if (type == TlsFailures.HANDSHAKE && keys().isTls12() && !renewal.isUnderWay()) {
      renewal.begin(server.now());
    }
    RecordLayer.Step step = records.unwrap(inbound);
    if (step.output().hasRemaining()) {
      deliver(step.output());
    } else if (phase == Phase.HANDSHAKE || renewal.isUnderWay()) {
      handshakeOctets += step.consumed();
      if (handshakeOctets > MAX_HANDSHAKE_OCTETS) {
        throw new Refusal(
            SipReason.TLS_HANDSHAKE_FAILED,
            "The phone's handshake has more than " + MAX_HANDSHAKE_OCTETS + " octets.");
      }
    } else if (step.consumed() > 0 && !step.closed()) {
      renewal.controlRecord(step.consumed(), server.now());
    }
    follow(step);
    return step.consumed() > 0;
  }

  private void deliver(ByteBuffer data) throws Refusal {
    if (!isOpen()) {
      return;
    }
    List<SipMessage> messages = framer.feed(data);
    messages.forEach(message -> receiver.received(message, flow));
    if (!framer.isMidMessage()) {
      partialSince = null;
    } else if (partialSince == null || !messages.isEmpty()) {
      partialSince = server.now();
    }
    if (framer.takePing()) {
      queued.add(ByteBuffer.wrap(PONG), TlsSocket.NOTHING); // RFC 5626 4.4.1
    }
  }

  private boolean sendRecord() throws IOException, Refusal {
    // OpenSSL takes no data between ServerHello and Finished, so it waits for that round trip.
    if (renewal.isUnderWay() || !socket.flush()) {
      return false;
    }
    if (queued.isEmpty()) {
      if (phase == Phase.DRAINING) {
        beginClosing();
      }
      return false;
    }
    RecordLayer.Step step = records.wrap(queued.first());
    boolean moved = step.output().hasRemaining();
    socket.write(
        step.output(), queued.first().hasRemaining() ? TlsSocket.NOTHING : queued.removeFirst());
    follow(step);
    return moved;
  }

  private void follow(RecordLayer.Step step) throws IOException, Refusal {
    if (step.closed()) {
      beginClosing();
    } else if (step.finishedHandshake() && phase == Phase.HANDSHAKE) {
      keys = records.agreed(server.now());
      handshakeOctets = 0;
      permit.move(TlsConnectionLimiter.Stage.IDLE);
      phase = Phase.OPEN;
    } else if (step.finishedHandshake() && renewal.isUnderWay()) {
      HandshakeResult next = records.agreed(server.now());
      if (next.sessionId().equals(keys().sessionId())) {
        throw new Refusal(
            SipReason.TLS_NOT_RENEGOTIATED, "The renegotiation only resumed the old session.");
      }
      keys = next;
      handshakeOctets = 0;
      renewal.finish();
      if (isOpen()) {
        server.renewed(this, next);
      }
    }
  }

  private void settle() throws IOException {
    if (phase == Phase.CLOSED) {
      return;
    }
    boolean flushed = socket.flush();
    if (phase == Phase.CLOSING) {
      socket.discardInbound();
      if (flushed) {
        socket.shutdownOutput();
      }
    }
    socket.awaitReadiness(!computing);
    if (queued.octets() + socket.unsent() > server.limits().unsentOctets()) {
      drop(
          new Refusal(
              SipReason.SLOW_PEER,
              "More than "
                  + server.limits().unsentOctets()
                  + " octets wait for the phone to read them."));
    }
  }

  /** Ends TLS with an alert, so that the phone learns of it too. */
  private void refuse(Refusal why) {
    receiver.dropped(flow, why);
    if (why.reason() == SipReason.TLS_NOT_RENEGOTIATED) {
      server.cannotRenegotiate(flow);
    }
    if (computing) {
      abort();
      return;
    }
    try {
      beginClosing();
      settle();
    } catch (IOException | CancelledKeyException e) {
      abort();
    }
  }

  private void beginClosing() throws SSLException {
    enter(Phase.CLOSING);
    queued.fail();
    records.writeClosure(socket);
  }

  private void lost() {
    if (phase == Phase.HANDSHAKE && (handshakeOctets > 0 || socket.inbound().hasRemaining())) {
      receiver.dropped(flow, TlsFailures.hungUp());
    }
    end(false);
  }

  private void drop(Refusal why) {
    receiver.dropped(flow, why);
    abort();
  }

  private void end(boolean reset) {
    if (phase != Phase.CLOSED) {
      enter(Phase.CLOSED);
      permit.move(TlsConnectionLimiter.Stage.GONE);
      server.forget(flow);
      socket.close(reset);
      queued.fail();
    }
  }

  private void enter(Phase ending) {
    boolean wasOpen = isOpen();
    phase = ending;
    lingerUntil = server.now().plus(LINGER);
    if (wasOpen) {
      server.closed(this);
    }
  }
}
