package org.sallyport.sip.tls;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSession;

/** A connection's TLS engine. Its full-size buffer belongs to the thread, not to the connection. */
final class RecordLayer {
  static final ByteBuffer NO_DATA = ByteBuffer.allocate(0);

  /** Above the largest record that Java accepts, which is twice what TLS allows. */
  private static final ThreadLocal<ByteBuffer> SCRATCH =
      ThreadLocal.withInitial(() -> ByteBuffer.allocate(40 * 1024));

  /**
   * What one call made of one record.
   *
   * @param output good until this thread's next call
   */
  record Step(ByteBuffer output, int consumed, boolean finishedHandshake, boolean closed) {}

  private final SSLEngine engine;

  RecordLayer(SSLEngine engine) {
    this.engine = engine;
  }

  HandshakeStatus status() {
    return engine.getHandshakeStatus();
  }

  Step wrap(ByteBuffer data) throws SSLException {
    ByteBuffer output = SCRATCH.get().clear();
    return step(engine.wrap(data, output), output);
  }

  Step unwrap(ByteBuffer records) throws SSLException {
    ByteBuffer output = SCRATCH.get().clear();
    return step(engine.unwrap(records, output), output);
  }

  /** The costly part of a handshake. Any other call waits until it is done. */
  void compute() {
    for (Runnable task = engine.getDelegatedTask();
        task != null;
        task = engine.getDelegatedTask()) {
      task.run();
    }
  }

  /** Call it when a handshake has finished. */
  HandshakeResult agreed(Instant now) {
    SSLSession session = engine.getSession();
    HandshakeResult keys =
        new HandshakeResult(
            HexFormat.of().formatHex(session.getId()),
            session.getProtocol(),
            session.getCipherSuite(),
            now);
    if (keys.isTls12()) {
      TlsProfile.forbidResumption(engine);
    }
    return keys;
  }

  /** HelloRequest on TLS 1.2, KeyUpdate on 1.3. */
  void askForNewKeys() throws SSLException {
    engine.beginHandshake();
  }

  /** Writes the alert that a failure has left, or else close_notify. */
  void writeClosure(TlsSocket socket) throws SSLException {
    engine.closeOutbound();
    for (Step step = wrap(NO_DATA); step.output().hasRemaining(); step = wrap(NO_DATA)) {
      socket.write(step.output(), TlsSocket.NOTHING);
    }
  }

  private static Step step(SSLEngineResult result, ByteBuffer output) throws SSLException {
    if (result.getStatus() == Status.BUFFER_OVERFLOW) {
      throw new SSLException("a record is too large");
    }
    return new Step(
        output.flip(),
        result.bytesConsumed(),
        result.getHandshakeStatus() == HandshakeStatus.FINISHED,
        result.getStatus() == Status.CLOSED);
  }
}
