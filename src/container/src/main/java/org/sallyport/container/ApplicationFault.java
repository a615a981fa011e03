package org.sallyport.container;

/** A SIP application cannot be deployed. The message tells its author why. */
public final class ApplicationFault extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public ApplicationFault(String why) {
    super(why);
  }

  public ApplicationFault(String why, Throwable cause) {
    super(why, cause);
  }
}
