package org.sallyport.core.call;

/** The two ends of a call. */
public enum CallSide {
  CALLER,
  CALLEE;

  public CallSide other() {
    return this == CALLER ? CALLEE : CALLER;
  }
}
