package org.sallyport.ipsec;

/** The back end could not do as asked. The message names the cause and the remedy, and no key. */
public final class IpsecException extends Exception {
  private static final long serialVersionUID = 1L;

  public IpsecException(String message) {
    super(message);
  }

  public IpsecException(String message, Throwable cause) {
    super(message, cause);
  }
}
