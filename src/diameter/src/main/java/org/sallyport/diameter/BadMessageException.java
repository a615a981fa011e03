package org.sallyport.diameter;

/** A message cannot be read. If it is a request, {@code result} answers it. */
public final class BadMessageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final transient Result result;

  public BadMessageException(Result result, String message) {
    super(message, null, false, false);
    this.result = result;
  }
}
