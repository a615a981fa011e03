package org.sallyport.core.sms;

/** Its message names the field, and never quotes it. */
public final class MalformedPduException extends Exception {
  private static final long serialVersionUID = 1L;

  MalformedPduException(String why) {
    super(why, null, false, false);
  }
}
