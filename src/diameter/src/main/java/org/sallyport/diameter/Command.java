package org.sallyport.diameter;

/** A request and its answer, which share a Command Code (RFC 6733 3.1). */
public interface Command {
  int code();
}
