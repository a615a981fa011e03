package org.sallyport.capture.file;

import java.io.IOException;

/** The file is no capture, or is cut or damaged here. The message is a clause that says which. */
public final class UnreadableCaptureException extends IOException {
  private static final long serialVersionUID = 1L;

  UnreadableCaptureException(String clause) {
    super(clause);
  }
}
