package org.sallyport.diameter;

import java.util.concurrent.CompletableFuture;

/** A request got no usable answer. The message names the cause, and holds no key. */
public final class DiameterException extends Exception {
  private static final long serialVersionUID = 1L;

  /** Why there is no answer. */
  public enum Kind {
    /** The peer is not connected, or went away. */
    UNREACHABLE,
    TIMEOUT,
    /** Too many requests are waiting already. */
    OVERLOADED,
    MALFORMED_ANSWER
  }

  private final Kind kind;

  public DiameterException(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }

  static <T> CompletableFuture<T> failed(Kind kind, String message) {
    return CompletableFuture.failedFuture(new DiameterException(kind, message));
  }
}
