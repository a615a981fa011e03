package org.sallyport.core.sdp;

/** No bearer may be asked for. The message is a clause that says why, and quotes nothing. */
public final class UnusableSdpException extends Exception {
  private static final long serialVersionUID = 1L;

  public UnusableSdpException(String why) {
    super(why, null, false, false);
  }

  public String why() {
    return String.valueOf(getMessage());
  }
}
